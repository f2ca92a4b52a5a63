using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>
/// A random true path and its odometry, by kinematics of its own. Each sample's error sits at a corner of its bounds and stays
/// there for a while. The <c>fixed</c> terms and the limits are then fitted so that the worst pair of instants just keeps them.
/// </summary>
internal sealed class RandomDrive
{
    private readonly List<Row> samples = [];
    private readonly MotionSettings motion;
    private readonly (double From, double To) silence;

    public RandomDrive(Random random, Pose start, int count)
    {
        double period = Pick(random, 0.03, 0.1, 0.25, 0.7);
        double timingError = Pick(random, 0, 0, 0, 0.004), size = Pick(random, 0, 0.003, 0.03, 0.1);
        Interval Term() => new(-size * random.NextDouble(), size * random.NextDouble());
        MotionErrorBound Bound() => new(0, Term(), Term(), Term());
        motion = new MotionSettings
        {
            TimeOffset = Pick(random, 0, 0.25),
            TimingError = timingError,
            DistanceScale = Pick(random, 1, 0.9, -1.1),
            TurnScale = Pick(random, 1, 1.2),
            SpeedOffset = Pick(random, 0, 0.02),
            TurnRateOffset = Pick(random, 0, -0.01),
            TravelAngle = Pick(random, 0, 0, 0.1),
            Horizon = period * Pick(random, 0.3, 1, 1, 4, 30),
            Timeout = 1.5,
            ForwardError = Bound(),
            LateralError = Bound(),
            HeadingError = Bound(),
            EulerNoise = random.Next(5) == 0 ? new PoseBox(Term(), Term(), Term()) : null,
        };
        int corner = 0;
        double speed = 0, turnRate = 0, jitter = Pick(random, 0, size / 10);
        samples.Add(new Row(0, 0, start, default, 0, 0, default));
        for (int index = 1; index < count; index++)
        {
            (speed, turnRate) = random.Next(12) > 0 && index > 1
                ? (speed, turnRate)
                : (Pick(random, 0, -0.3, 0.5, 1), Pick(random, 0, 0.3, -0.8, 2));
            corner = random.Next(8) == 0 ? random.Next(8) : corner;
            double time = index * period, distance = speed * period, turn = turnRate * period;
            double Edge(MotionErrorBound bound, Interval? noise, int bit) =>
                noise is { } range ? End(range, corner & bit, 1e-6) : Pick(random, -jitter, jitter)
                    + End(Growth(bound, Math.Abs(distance), Math.Abs(turn), period), corner & bit, 0);
            var error = new Pose(
                Edge(motion.ForwardError, motion.EulerNoise?.X, 1), Edge(motion.LateralError, motion.EulerNoise?.Y, 2),
                    Edge(motion.HeadingError, motion.EulerNoise?.Heading, 4));
            samples.Add(new Row(time, time + Pick(random, -timingError, timingError), default, default, distance, turn, error));
            samples[^1] = samples[^1] with { Truth = Truth(index, 1), Path = Path(index, 1) };
        }

        Duration = samples[^1].Stamp;
        silence = random.Next(4) == 0 ? (Duration / 2, (Duration / 2) + 2) : default;
        bool isVelocity = random.Next(2) == 0;
        Odometry = [.. Enumerable.Range(0, count)
            .Where(index => !(samples[index].Stamp > silence.From && samples[index].Stamp < silence.To))
            .Select(index => Sample(index, isVelocity))];
    }

    public double Duration { get; }

    public List<OdometrySample> Odometry { get; }

    /// <summary>The settings before the fit. They already decide when steps happen.</summary>
    public MotionSettings Draft => motion with { MaxSpeed = 100, MaxTurnRate = 100 };

    public static double Pick(Random random, params double[] choices) => choices[random.Next(choices.Length)];

    public static double End(Interval range, int side, double inset) =>
        side == 0 ? range.Low + (inset * range.Width) : range.High - (inset * range.Width);

    public Pose TruthAt(double time) => Locate(time, sample => sample.Time) is var (index, share) ? Truth(index, share) : default;

    /// <summary>The smallest settings that hold at the given step times and at the readings' true instants.</summary>
    public MotionSettings Fit(IEnumerable<double> stepTimes, IEnumerable<double> otherInstants, double margin)
    {
        double[] stamped = [.. stepTimes.Select(stamp => Locate(stamp, sample => sample.Stamp))
            .Select(at => samples[at.Index - 1].Time + (at.Share * samples[1].Time))];
        double[] instants = [.. stamped.Concat(stepTimes).Concat(otherInstants).Concat(samples.Select(sample => sample.Time))
            .Order()];
        double[] promised = motion.Horizon >= samples[1].Time
            ? [.. stamped.Concat(samples.Select(sample => sample.Time)).Order()]
            : [.. stamped.Concat(Enumerable.Range(0, (int)(Duration / motion.Horizon * 4))
                .Select(index => index * motion.Horizon / 4)).Order()];
        var points = promised.Select(time => (Time: time, At: Locate(time, sample => sample.Time))).Select(point => (
            point.Time, Truth: Truth(point.At.Index, point.At.Share), Path: Path(point.At.Index, point.At.Share),
            Length: Total(point.At, sample => sample.Distance), Turn: Total(point.At, sample => sample.Turn))).ToArray();
        MotionErrorBound[] bounds = [motion.ForwardError, motion.LateralError, motion.HeadingError];
        for (int first = 0; first < points.Length; first++)
        {
            for (int last = first; last < points.Length
                && points[last].Time - points[first].Time <= motion.Horizon + 1e-9; last++)
            {
                Pose measured = Scene.Between(points[first].Path, points[last].Path),
                    truth = Scene.Between(points[first].Truth, points[last].Truth);
                double[] errors = [measured.X - truth.X, measured.Y - truth.Y, measured.Heading - truth.Heading];
                for (int axis = 0; axis < 3; axis++)
                {
                    var (from, to) = (points[first], points[last]);
                    Interval allowed = Growth(bounds[axis], to.Length - from.Length, to.Turn - from.Turn, to.Time - from.Time);
                    double low = Math.Min(bounds[axis].Fixed.Low, errors[axis] - allowed.Low - margin);
                    double high = Math.Max(bounds[axis].Fixed.High, errors[axis] - allowed.High + margin);
                    bounds[axis] = bounds[axis] with { Fixed = new(low, high) };
                }
            }
        }

        var rates = instants.Zip(instants[1..]).Where(pair => pair.Second - pair.First > 1e-4)
            .Select(pair => (Move: Scene.Between(TruthAt(pair.First), TruthAt(pair.Second)), Time: pair.Second - pair.First))
                .ToList();
        return motion with
        {
            ForwardError = bounds[0],
            LateralError = bounds[1],
            HeadingError = bounds[2],
            MaxSpeed = rates.Max(rate => double.Hypot(rate.Move.X, rate.Move.Y) / rate.Time) + 1e-4,
            MaxTurnRate = rates.Max(rate => Math.Abs(rate.Move.Heading) / rate.Time) + 1e-4,
            EulerNoise = motion.EulerNoise is { } noise
                ? new PoseBox(noise.X.Widen(margin), noise.Y.Widen(margin), noise.Heading.Widen(margin))
                : null,
        };
    }

    private static Interval Growth(MotionErrorBound bound, double length, double turn, double time) =>
        (bound.PerMetre * length) + (bound.PerRadian * turn) + (bound.PerSecond * time);

    private double Total((int Index, double Share) at, Func<Row, double> part) =>
        samples.Take(at.Index).Sum(sample => Math.Abs(part(sample))) + (at.Share * Math.Abs(part(samples[at.Index])));

    private (int Index, double Share) Locate(double time, Func<Row, double> clock)
    {
        int index = samples.FindIndex(1, sample => clock(sample) >= time) is int found and > 0 ? found : samples.Count - 1;
        return (index, (time - clock(samples[index - 1])) / (clock(samples[index]) - clock(samples[index - 1])));
    }

    private Pose Part(int index, double share)
    {
        Pose arc = Scene.Drive(share * samples[index].Distance, share * samples[index].Turn);
        Pose travel = Scene.Compose(new Pose(0, 0, motion.TravelAngle),
            motion.EulerNoise is null ? arc : new Pose(share * samples[index].Distance, 0, 0));
        return travel with { Heading = arc.Heading };
    }

    private Pose Path(int index, double share) => Scene.Compose(samples[index - 1].Path, Part(index, share));

    private Pose Truth(int index, double share)
    {
        Pose Plus(Pose pose, double weight) => samples[index].Error is var (x, y, heading)
            ? new Pose(pose.X + (weight * x), pose.Y + (weight * y), pose.Heading + (weight * heading))
            : pose;
        Pose from = samples[index - 1].Truth;
        return motion.EulerNoise is null
            ? Scene.Compose(from, Plus(Part(index, share), -share))
            : Plus(Scene.Compose(from, Part(index, share)), share);
    }

    /// <summary>Undoes the corrections. A velocity describes the time after its stamp, an increment the time before.</summary>
    private OdometrySample Sample(int index, bool isVelocity)
    {
        int segment = Math.Clamp(isVelocity ? index + 1 : index, 1, samples.Count - 1);
        double duration = samples[segment].Stamp - samples[segment - 1].Stamp, stamp = samples[index].Stamp - motion.TimeOffset;
        double distance = (samples[segment].Distance - (motion.SpeedOffset * duration)) / motion.DistanceScale;
        double turn = (samples[segment].Turn - (motion.TurnRateOffset * duration)) / motion.TurnScale;
        return isVelocity
            ? OdometrySample.Velocity(stamp, distance / duration, turn / duration)
            : OdometrySample.Increment(stamp, distance, turn);
    }

    /// <summary>One sample: its true instant, its stamp, both poses there, and the motion and error that led to it.</summary>
    private readonly record struct Row(
        double Time, double Stamp, Pose Truth, Pose Path, double Distance, double Turn, Pose Error);
}

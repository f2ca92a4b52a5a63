using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;
using static SetEst.Estimator.Tests.Localization.RandomDrive;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>Settings from the ends of what is legal, and samples that are either true to them or arbitrary.</summary>
internal sealed class ExtremeRobot(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>A robot with exact samples, at any scale, place and date, whose bounds cover little more than rounding.</summary>
    public (Scene Scene, Func<double, Pose> TruthAt) DrawTrueScene()
    {
        double scale = Pick(random, 1e-9, 1e-4, 1, 1, 1e3, 1e7), epoch = Pick(random, 0, 1.8e9, -9e10);
        double origin = Pick(random, 0, 0, 1e3, 5e6) * Math.Min(scale, 100), grain = 1e-14 * (origin + (100 * scale));
        bool isOnRails = random.Next(4) == 0;
        double speed = scale * Pick(random, 0, 0.5, -1), turnRate = isOnRails ? 0 : Pick(random, 0, 0.25, -9);
        double period = Pick(random, 1.0 / 128, 0.125, 0.5);
        var start = new Pose(origin, -origin, isOnRails ? 0 : Pick(random, 0, Math.PI, -Math.PI / 2, 40));
        Pose TruthAt(double time) => Scene.Compose(start, Scene.Drive(speed * (time - epoch), turnRate * (time - epoch)));
        Interval Metres() => Interval.Symmetric(grain + (scale * Pick(random, 0, 0, 1e-7, 0.01, 3)));
        Interval Radians() => Interval.Symmetric(1e-12 + Pick(random, 0, 0, 1e-7, 0.01, 1.5, Math.PI));
        double Offset() => scale * Pick(random, 0, 0, 1e-6, 1, -3, 10);
        var settings = new LocalizerSettings
        {
            AreaX = origin + Interval.Symmetric(20 * scale),
            AreaY = isOnRails ? -origin : -origin + Interval.Symmetric(20 * scale),
            Start = random.Next(4) == 0
                ? PoseBox.Anywhere
                : new(start.X + Metres(), start.Y + Metres(), start.Heading + Radians()),
            Beacons = [.. Enumerable.Range(0, 3).Select(id =>
                new Beacon($"{id}", origin + Offset(), Offset() - origin, null, grain))],
            Sensors = [.. Enumerable.Range(0, 2).Select(_ => random.Next(3)).Select(kind => new SensorSettings
            {
                Mount = new(Offset(), Offset(), Pick(random, 0, Math.PI)),
                RangeError = kind == 0 ? null : new(Metres()),
                BearingError = kind == 1 ? null : new(Radians()),
            })],
            Motion = new()
            {
                Horizon = Pick(random, 1e-3, 1, 1e9),
                ForwardError = new(Metres()),
                LateralError = new(Metres()),
                HeadingError = new(Radians()),
            },
            Outliers = DrawOutliers(),
            Budget = DrawBudget(),
        };
        double[] times = [.. Enumerable.Range(0, 12).Select(step => epoch + (step * period))];
        IEnumerable<Reading> readings = times.SelectMany(time => Enumerable.Range(0, random.Next(3))
            .Select(_ => Scene.Sight(settings, TruthAt(time), time, random.Next(3), random.Next(2))));
        return (new(settings, [.. times.Select(time => OdometrySample.Velocity(time, speed, turnRate))], [.. readings]), TruthAt);
    }

    public LocalizerSettings DrawAnySettings()
    {
        (Interval x, Interval y) = (Range(), Range());
        bool hasLimits = random.Next(2) == 0;
        double Limit() => Pick(random, 1, Math.Abs(Number()), 1e200, double.MaxValue);
        MotionErrorBound Bound() => new(Term(), Term(), Term(), Term());
        return new LocalizerSettings
        {
            AreaX = x,
            AreaY = y,
            Start = random.Next(2) == 0 ? PoseBox.Anywhere : new(x.Low, y, Range()),
            Beacons = [.. Enumerable.Range(0, random.Next(4)).Select(id =>
                new Beacon($"{id}", Number(), Number(), random.Next(3) == 0 ? Number() : null, Term().Magnitude))],
            Sensors = [.. Enumerable.Range(0, random.Next(3)).Select(_ => new SensorSettings
            {
                Mount = new(Term().Low, Term().High, Number()),
                TimingError = hasLimits ? Term().Magnitude : 0,
                RangeIsDepth = random.Next(4) == 0,
                RangeScale = Pick(random, 1, 1, Number()),
                RangeError = random.Next(4) == 0 ? null : new(Range(), Term()),
                BearingError = random.Next(4) == 0 ? null : new(Range(), Term()),
            })],
            Motion = new()
            {
                DistanceScale = Pick(random, 1, 1, Number()),
                TurnScale = Pick(random, 1, 1, Number()),
                TravelAngle = Term().Low,
                TimingError = hasLimits ? Term().Magnitude : 0,
                Horizon = Pick(random, 1e-300, 0.01, 1, 1, double.PositiveInfinity),
                Timeout = Pick(random, 1e-9, 2, 2, double.PositiveInfinity),
                ForwardError = Bound(),
                LateralError = Bound(),
                HeadingError = Bound(),
                EulerNoise = random.Next(4) == 0 ? new PoseBox(Term(), Term(), Term()) : null,
                MaxSpeed = hasLimits ? Limit() : double.PositiveInfinity,
                MaxTurnRate = hasLimits ? Limit() : double.PositiveInfinity,
            },
            Zones = [new("zone", [new(Number(), Number()), new(Number(), Number()), new(Number(), Number())])],
            Outliers = DrawOutliers(),
            Budget = DrawBudget(),
        };
    }

    /// <summary>Makes one arbitrary call that feeds the localizer, and moves the clock.</summary>
    public void Feed(Localizer localizer, ref double clock)
    {
        clock += Pick(random, 0, 1e-12, 0.01, 0.1, 0.1, 0.1, 0.3, -0.1, random.Next(20) == 0 ? 1e6 : 0);
        double Value() => random.Next(30) == 0 ? Pick(random, double.NaN, double.NegativeInfinity, 1e300) : Number();
        _ = random.Next(21) switch
        {
            < 5 => localizer.Add(OdometrySample.Velocity(clock, Value(), Value())),
            < 9 => localizer.Add(new OdometrySample(clock, OdometryKind.Increment, Value(), Value(), Term().Low, Term().High)),
            < 10 => localizer.Add(OdometrySample.Unknown(clock)),
            < 20 => localizer.Add(
                new Reading(clock, random.Next(2), random.Next(2), random.Next(4) == 0 ? null : Math.Abs(Value()), Value())),
            _ => localizer.SetPose(clock, new(Range(), Range(), Range())),
        };
    }

    private double Number() =>
        Pick(random, -1, 1) * Pick(random, 0, 5e-324, 1e-160, 1e-50, 1e-12, 1e-3, 1, 1, Math.PI, 1e9, 5 * random.NextDouble());

    private Interval Range() => ((Interval)Number()).Hull(Number());

    private Interval Term() => random.Next(3) == 0 ? Range() : 0;

    private OutlierAllowance DrawOutliers() =>
        (int)Pick(random, 0, 0, 0, 1, 2, 16) is var atMost ? new(atMost, (int)Pick(random, atMost + 1, 10_000)) : default;

    private Budget DrawBudget() => new()
    {
        Generators = 259,
        Constraints = (int)Pick(random, 0, 1, 24, 24, 28, 29, 256),
        Pivots = (int)Pick(random, 0, 1, 2, 32, 32, 10_000),
        Passes = (int)Pick(random, 1, 2, 16),
        ReadingsPerStep = (int)Pick(random, 1, 64, 1024),
        Cells = (int)Pick(random, 1, 1, 2, 3, 12, 12, 64),
    };
}

using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>When steps happen, and what becomes of samples that are late, missing or not numbers.</summary>
public class TimingTests
{
    private static readonly LocalizerSettings Limited =
        Scene.Room with { Motion = Scene.Room.Motion with { MaxSpeed = 0.6, MaxTurnRate = 0.3 } };

    [Fact]
    public void StepsComeAtEachReadingTimeAndAtTenHertzBetween()
    {
        double[] times = [0.333, 0.333, 0.35, 1];
        List<Snapshot> steps = new Scene(
            Scene.Room,
            [.. Enumerable.Range(0, 401).Select(index => OdometrySample.Velocity(index / 2 / 100.0, 0.5, 0.25))],
            [.. times.Select((time, beacon) => Scene.Sight(Scene.Room, Scene.Circling(default, time), time, beacon))]).Play();

        Assert.Equal([(0.333, 2), (0.35, 1), (1, 1)], steps.Where(step => step.Readings.Length > 0)
            .Select(step => (step.Time, step.Readings.Length)));
        Assert.InRange(steps.Count, 21, 24);
        Assert.All(steps.Zip(steps.Skip(1)), pair => Assert.InRange(pair.Second.Time - pair.First.Time, 1e-3, 0.11));
        Assert.All(steps, step => Assert.True(step.Holds(Scene.Circling(default, step.Time))));
    }

    [Fact]
    public void AReadingBehindTheOdometryIsAppliedAtItsOwnTimeOrRefused()
    {
        Scene scene = Scene.Circle(Scene.Room, 30);
        var localizer = new Localizer(scene.Settings);
        scene.Odometry.ToList().ForEach(sample => localizer.Add(sample));
        scene.Readings.Take(10).Reverse().ToList().ForEach(reading => localizer.Add(reading));
        List<Snapshot> steps = Scene.Drain(localizer, 0.9);

        Assert.Equal(Refusal.Late, localizer.Add(scene.Readings[5]));
        Assert.Equal(Refusal.Late, localizer.Add(scene.Readings[9]));
        Assert.Equal(Refusal.BeforeStart, localizer.Add(scene.Readings[0] with { Time = -1 }));
        Assert.Equal(2, localizer.RefusedReadings(Refusal.Late));
        Assert.Equal(scene.Play()[..10].Select(step => step.Box), steps.Select(step => step.Box));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1e300)]
    public void SamplesThatAreNotNumbersAreRefusedAndCountedAndTheSetStaysFinite(double bad)
    {
        foreach (bool isVelocity in (bool[])[true, false])
        {
            Scene scene = Scene.Circle(Limited, 60);
            List<OdometrySample> odometry =
                [.. scene.Odometry.Select(sample => isVelocity ? sample : OdometrySample.Increment(sample.Time, 0.05, 0.025))];
            List<Reading> readings = [.. scene.Readings];
            (odometry[10], odometry[20], odometry[30]) =
                (odometry[10] with { Time = bad }, odometry[20] with { Linear = bad }, odometry[30] with { Angular = bad });
            (readings[5], readings[15], readings[25]) =
                (readings[5] with { Time = bad }, readings[15] with { Range = bad }, readings[25] with { Bearing = bad });
            var localizer = new Localizer(Limited);
            List<Snapshot> steps = new Scene(Limited, odometry, readings).Play(localizer);

            Assert.Equal((3, 3), (localizer.RefusedOdometry(Refusal.NotFinite), localizer.RefusedReadings(Refusal.NotFinite)));
            Assert.All(steps, step => Assert.True(step.Holds(Scene.Circling(default, step.Time)) && step.Area < 1));
            Assert.Equal(4, steps.Count(step => step.Status == EnclosureStatus.Degraded));
        }
    }

    [Fact]
    public void OtherRefusalsAreCountedByReason()
    {
        var localizer = new Localizer(Scene.Room with { Budget = new Budget { ReadingsPerStep = 2 } });
        Reading good = Scene.Sight(Scene.Room, default, 0, 0);
        localizer.Add(OdometrySample.Increment(0, 0, 0));
        Assert.Equal(Refusal.Late, localizer.Add(OdometrySample.Increment(-40, 0, 0)));
        Assert.Equal(Refusal.UnknownBeacon, localizer.Add(good with { Beacon = 4 }));
        Assert.Equal(Refusal.UnknownSensor, localizer.Add(good with { Sensor = -1 }));
        Assert.Equal(Refusal.NothingToUse, localizer.Add(good with { Range = null, Bearing = null }));
        Assert.Equal(906, Enumerable.Range(0, 5000).Count(_ => localizer.Add(good) == Refusal.Overload));

        Assert.Equal(2, Scene.Drain(localizer, 0).Single().Readings.Length);
        Assert.Equal((2, 4092), (localizer.UsedReadings, localizer.RefusedReadings(Refusal.OverBudget)));
    }

    [Fact]
    public void OdometryThatOverflowsItsQueueBecomesUnknownMotionNotLostMotion()
    {
        List<Snapshot> steps = new Scene(Limited,
            [.. Enumerable.Range(0, 5001).Select(index => OdometrySample.Velocity(index / 1000.0, 0.5, 0.25))], []).Play();
        Assert.Equal(5, steps[^1].Time);
        Assert.All(steps, step => Assert.True(step.Holds(Scene.Circling(default, step.Time))));
    }

    [Fact]
    public void WhileOdometryIsSilentTheSetGrowsAtTheLimitsAndReadingsStillCut()
    {
        var localizer = new Localizer(Limited with { Start = new(0, 0, 0) });
        localizer.Add(OdometrySample.Increment(0, 0, 0));
        Assert.Single(Scene.Drain(localizer, 1.9));

        localizer.Add(Scene.Sight(Limited, Scene.Circling(default, 3.05), 3.05, 0));
        List<Snapshot> silent = Scene.Drain(localizer, 3.05);
        Assert.InRange(silent.Count, 30, 32);
        Assert.All(silent, step =>
            Assert.True(step.Status == EnclosureStatus.Degraded && step.Holds(Scene.Circling(default, step.Time))));
        Assert.Equal(2 * 0.6 * silent[^2].Time, silent[^2].Box.X.Width, 1e-6);
        Assert.Equal(2 * 0.3 * silent[^2].Time, silent[^2].Box.Heading.Width, 1e-6);
        Assert.InRange(silent[^1].Area, 0, silent[^2].Area / 3);

        // The first sample after the gap says nothing about it.
        localizer.Add(OdometrySample.Increment(3.1, 99, 0));
        localizer.Add(OdometrySample.Increment(3.2, 0.05, 0.025));
        Snapshot resumed = Scene.Drain(localizer, 3.2)[^1];
        Assert.True(resumed.Status == EnclosureStatus.Ok && resumed.Holds(Scene.Circling(default, 3.2)));
    }

    [Fact]
    public void WithoutLimitsASilenceGivesTheWholeAreaAndAVeryLongOneTakesFewSteps()
    {
        List<Snapshot> steps = new Scene(Scene.Room with { Budget = Budget.Small },
            [OdometrySample.Increment(0, 0, 0), OdometrySample.Increment(1e4, 0, 0)], []).Play();
        Assert.InRange(steps.Count, 1000, 6000);
        Assert.All(steps[1..], step =>
            Assert.Equal(new PoseBox(Scene.Room.AreaX, Scene.Room.AreaY, new(-Math.PI, Math.PI)), step.Box));
    }

    [Fact]
    public void ASilentSensorDegradesTheStatusUntilItIsHeard()
    {
        List<Snapshot> steps = Scene.Circle(Scene.Room, 60, seen: step => step is > 10 and < 50 ? [] : [0]).Play();
        Assert.Equal(Enumerable.Range(31, 19), steps.Index().Where(step => step.Item.Status == EnclosureStatus.Degraded)
            .Select(step => step.Index));
    }

    [Fact]
    public void TheFixedTermIsPaidOnceForEachHorizon()
    {
        LocalizerSettings settings =
            Scene.Room with { Start = new(0, 0, 0), Motion = new() { Horizon = 2, ForwardError = new(Interval.Symmetric(0.1)) } };
        List<Snapshot> steps = new Scene(
            settings, [.. Enumerable.Range(0, 61).Select(index => OdometrySample.Velocity(index / 10.0, 0.5, 0))], []).Play();
        Assert.All(steps.Index().Skip(1), step => Assert.Equal(0.2 * ((step.Index + 19) / 20), step.Item.Box.X.Width, 1e-6));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void IncrementsThatShareAStampAreAllApplied(double stamp)
    {
        OdometrySample[] odometry =
        [
            OdometrySample.Increment(0, 0, 0), OdometrySample.Increment(stamp, 1, 0),
            OdometrySample.Increment(stamp, 1, 0), OdometrySample.Increment(0.2, 1, 0),
        ];
        Assert.True(new Scene(Scene.Room, odometry, []).Play()[^1].Holds(new Pose(3, 0, 0)));
    }

    [Fact]
    public void DoubtFromMissedEdgesWidensTheSet()
    {
        LocalizerSettings settings = Scene.Room with { Start = new(0, 0, 0), Motion = new() };
        OdometrySample doubtful = OdometrySample.Increment(0.05, 1, 0) with { DistanceDoubt = 0.1, TurnDoubt = 0.2 };
        Snapshot last = new Scene(
            settings, [OdometrySample.Increment(0, 0, 0), doubtful, OdometrySample.Increment(0.1, 1, 0)], []).Play()[^1];
        Assert.All([(1.1, 0.2), (0.9, -0.2), (1.1, 0), (0.9, 0.2)], ((double Distance, double Turn) truth) =>
            Assert.True(last.Holds(Scene.Compose(Scene.Drive(truth.Distance, truth.Turn), Scene.Drive(1, 0)))));
    }
}

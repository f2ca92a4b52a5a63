using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>Unknown starts, ambiguity, contradictions and wrong readings.</summary>
public class RecoveryTests
{
    private static readonly LocalizerSettings Lost = Scene.Room with { Start = PoseBox.Anywhere };
    private static readonly SensorSettings Ranging = Scene.Room.Sensors[0] with { BearingError = null };

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void EveryKindOfSensorFindsThePoseWithoutAStart(bool hasRange, bool hasBearing)
    {
        SensorSettings both = Scene.Room.Sensors[0] with { Mount = new(0.2, 0, 0) };
        SensorSettings sensor = !hasRange
            ? both with { RangeError = null }
            : hasBearing ? both : both with { BearingError = null };
        LocalizerSettings settings = Lost with { Sensors = [sensor] };
        foreach (Pose start in (Pose[])[new(1, -1, 0.3), new(-1, 1, Math.PI), new(5, 0, 2), new(-6, -5, -0.5)])
        {
            List<Snapshot> steps = Scene.Circle(settings, 150, start).Play();
            Assert.All(steps, step =>
                Assert.True(step.Status == EnclosureStatus.Ok && step.Holds(Scene.Circling(start, step.Time))));
            Assert.True(steps[^1].Area < 0.5 && steps[^1].Box.Heading.Width < 0.4, $"{start}: {steps[^1].Box}");
        }
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    [InlineData(-2.5)]
    public void MirrorSolutionsOfTwoBeaconsBothStayUntilATurnDecides(double heading)
    {
        LocalizerSettings settings = Lost with { Beacons = [new("a", -3, 0), new("b", 3, 0)], Sensors = [Ranging] };
        var start = new Pose(0, 4, heading);
        Pose Truth(double time) =>
            Scene.Compose(Scene.Compose(start, Scene.Drive(0.5 * Math.Min(time, 4), 0)),
                Scene.Drive(0.5 * Math.Max(time - 4, 0), 0.5 * Math.Max(time - 4, 0)));
        List<Snapshot> steps = new Scene(
            settings,
            [.. Enumerable.Range(0, 200).Select(index => OdometrySample.Velocity(index / 10.0, 0.5, index < 40 ? 0 : 0.5))],
            [.. Enumerable.Range(0, 400)
                .Select(index => Scene.Sight(settings, Truth(index / 2 / 10.0), index / 2 / 10.0, index % 2))]).Play();

        Assert.All(steps, step => Assert.True(step.Holds(Truth(step.Time))));
        Assert.All(steps[..41], step =>
            Assert.True(Truth(step.Time) is var (x, y, angle) && step.Holds(new Pose(x, -y, -angle))));
        Assert.True(steps[^1].Box.Y.Low > 0 && steps[^1].Area < 0.1, $"{steps[^1].Box}");
    }

    [Fact]
    public void AKidnappedRobotRestartsOnceNamesTheReadingAndRecovers()
    {
        var elsewhere = new Pose(-2, -2, 2);
        Scene before = Scene.Circle(Scene.Room, 100), after = Scene.Circle(Scene.Room, 100, elsewhere);
        var localizer = new Localizer(Scene.Room);
        List<Snapshot> steps = (before with { Readings = [.. before.Readings.Take(50), .. after.Readings.Skip(50)] })
            .Play(localizer);

        Assert.Equal(1, localizer.Restarts);
        Assert.Equal((EnclosureStatus.Restarted, Scene.Room.AreaX), (steps[50].Status, steps[50].Box.X));
        Assert.Equal(
            (2, ReadingVerdict.Contradictory), (steps[50].Readings.Single().Beacon, steps[50].Readings.Single().Verdict));
        Assert.All(steps[50..], step => Assert.True(step.Holds(Scene.Circling(elsewhere, step.Time))));
        Assert.InRange(steps[60].Area, 0, 0.1);
    }

    [Fact]
    public void AContradictionBlamesOnlyTheReadingThatMissesThePrediction()
    {
        Scene scene = Scene.Circle(Scene.Room, 10, seen: _ => [0, 1, 2]);
        Reading[] readings = [.. scene.Readings];
        readings[28] = readings[28] with { Range = 1 };
        Snapshot last = (scene with { Readings = readings }).Play()[^1];
        Assert.Equal([ReadingVerdict.Used, ReadingVerdict.Contradictory, ReadingVerdict.Used],
            last.Readings.Select(reading => reading.Verdict));
    }

    [Fact]
    public void AMovedBeaconIsProvenWrongAndTheSetStaysSmall()
    {
        LocalizerSettings settings = Scene.Room with { Outliers = new(2, 8) };
        Scene scene = Scene.Circle(settings, 100, seen: _ => [0, 1, 2, 3]);
        List<Snapshot> steps =
            (scene with { Settings = settings with { Beacons = [.. settings.Beacons.Take(3), new("d", 4, -5)] } }).Play();

        Assert.All(steps, step =>
            Assert.True(step.Status == EnclosureStatus.Ok && step.Holds(Scene.Circling(default, step.Time))));
        Assert.All(steps.SelectMany(step => step.Readings), reading =>
            Assert.Equal(reading.Beacon == 3, reading.Verdict == ReadingVerdict.ProvenWrong));
        Assert.InRange(steps[^1].Area, 0, 0.05);
    }

    [Theory]
    [InlineData(9, EnclosureStatus.Ok)]
    [InlineData(0, EnclosureStatus.Restarted)]
    public void DroppedReadingsCountInTheWindow(int dropped, EnclosureStatus expected)
    {
        var localizer = new Localizer(Scene.Room with { Outliers = new(1, 10) });
        localizer.Add(OdometrySample.Increment(0, 0, 0));
        localizer.Add(new Reading(0, 0, 0, 1, 0));
        localizer.SkipReadings(dropped);
        localizer.Add(new Reading(0, 0, 1, 1, 0));
        Assert.Equal(expected, Scene.Drain(localizer, 0).Single().Status);
    }

    [Theory]
    [InlineData(0, null, Refusal.NothingToUse)]
    [InlineData(0, double.NaN, Refusal.NotFinite)]
    [InlineData(9, 5.0, Refusal.UnknownBeacon)]
    public void ARefusedReadingIsCountedOnceAndItsTimeStillGetsAnEnclosure(int beacon, double? range, Refusal reason)
    {
        var localizer = new Localizer(Scene.Room);
        Assert.Equal(reason, localizer.Add(new Reading(-1, 0, beacon, range, null)));
        Assert.Equal(reason, localizer.Add(new Reading(0.55, 0, beacon, range, null)));
        Snapshot step = Scene.Circle(Scene.Room, 10, seen: _ => []).Play(localizer).Single(step => step.Time == 0.55);

        Assert.Empty(step.Readings);
        Assert.Equal(2, localizer.RefusedReadings(reason));
        Assert.Equal(2, Enum.GetValues<Refusal>().Sum(localizer.RefusedReadings) + localizer.UsedReadings);
    }

    [Fact]
    public void APoseThatIsSetReplacesTheSetAtItsOwnTime()
    {
        var localizer = new Localizer(Scene.Room);
        var box = new PoseBox(new(9, 12), new(1, 2), new(0, 0.1));
        Assert.Equal(Refusal.NotFinite, localizer.SetPose(1, box with { X = new(11, 12) }));
        Assert.Equal(Refusal.NotFinite, localizer.SetPose(1, box with { Heading = double.NaN }));
        Assert.Equal(Refusal.None, localizer.SetPose(0.55, box));
        Snapshot step = Scene.Circle(Scene.Room, 10, seen: _ => []).Play(localizer).Single(step => step.Time == 0.55);

        Assert.Equal(box with { X = new(9, 10) }, step.Box);
        Assert.Equal(Refusal.Late, localizer.SetPose(0.55, PoseBox.Anywhere));
    }

    [Theory]
    [InlineData(1.0, 2.0)]
    [InlineData(double.PositiveInfinity, 20.0)]
    public void APoseFromBeforeTheOdometryGrowsUntilItsFirstSample(double limit, double width)
    {
        var localizer = new Localizer(Scene.Room with { Motion = new() { MaxSpeed = limit, MaxTurnRate = limit } });
        Assert.Equal(Refusal.None, localizer.SetPose(4, new PoseBox(1, 2, 0)));
        localizer.Add(OdometrySample.Velocity(5, 0, 0));
        Snapshot step = Scene.Drain(localizer, 5).Single();

        Assert.True(step.Holds(new Pose(2, 2, -1)));
        Assert.Equal(width, step.Box.X.Width, 1e-9);
    }

    [Fact]
    public void TheStartHoldsAtTheTrueInstantOfTheFirstSample()
    {
        MotionSettings motion = new() { TimingError = 0.1, MaxSpeed = 1, MaxTurnRate = 2 };
        var localizer = new Localizer(Scene.Room with { Start = new(0, 0, 0), Motion = motion });
        localizer.Add(OdometrySample.Velocity(5, 1, 2));
        Snapshot step = Scene.Drain(localizer, 5).Single();

        Assert.True(step.Holds(Scene.Drive(0.1, 0.2)) && step.Holds(Scene.Drive(-0.1, -0.2)));
        Assert.Equal(0.2, step.Box.X.Width, 1e-9);
    }

    [Fact]
    public void AnEnclosureMadeForOtherSettingsIsRefusedAndNoStepIsLost()
    {
        LocalizerSettings room = Scene.Room;
        LocalizerSettings[] others =
        [
            room with { Budget = new() { Constraints = 23 } },
            room with { Budget = new() { ReadingsPerStep = 1 } },
            room with { Zones = [new("pit", [new(0, 0), new(1, 1), new(0, 1)])] },
        ];
        var localizer = new Localizer(room);
        localizer.Add(OdometrySample.Velocity(0, 0, 0));

        Assert.All(others, other =>
            Assert.Throws<ArgumentException>(() => localizer.Step(0, new Localizer(other).CreateEnclosure())));
        Assert.True(localizer.Step(0, new Localizer(room).CreateEnclosure()));
    }

    [Fact]
    public void SettingsThatMeanNothingAreRefused()
    {
        LocalizerSettings room = Scene.Room;
        LocalizerSettings[] broken =
        [
            room with { AreaX = Interval.Entire },
            room with { Start = room.Start with { X = 11 } },
            room with { Beacons = [new("a", double.NaN, 0)] },
            room with { Outliers = new(3, 3) },
            room with { Budget = new Budget { Cells = 0 } },
            room with { Motion = new() { Horizon = 0 } },
            room with { Motion = new() { TimingError = 0.1 } },
            room with { Motion = new() { ForwardError = new(new Interval(1, -1)) } },
            room with { Sensors = [new() { BearingSign = 0 }] },
            room with { Zones = [new("line", [new(0, 0), new(1, 1)])] },
        ];
        Assert.All(broken, settings => Assert.Throws<ArgumentException>(() => new Localizer(settings)));
    }
}

using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>Angles, degenerate sets and scales.</summary>
public class GeometryPitfallTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ASceneTurnedAcrossTheHeadingsCutGivesTheSameSets(int quarters)
    {
        var turn = new Pose(0, 0, quarters * Math.PI / 2);
        LocalizerSettings turned = Scene.Room with
        {
            Beacons = [.. from beacon in Scene.Room.Beacons
                          let place = Scene.Compose(turn, new Pose(beacon.X, beacon.Y, 0))
                          select new Beacon(beacon.Id, place.X, place.Y)],
            Start = Scene.Room.Start with { Heading = Scene.Room.Start.Heading + turn.Heading },
        };
        Scene scene = Scene.Circle(turned, 300, turn);
        Reading[] fromZero =
            [.. scene.Readings.Select(reading => reading with { Bearing = (reading.Bearing + Math.Tau) % Math.Tau })];
        scene = scene with { Readings = fromZero };
        var localizer = new Localizer(turned);
        List<Snapshot> plain = Scene.Circle(Scene.Room, 300).Play(), steps = scene.Play(localizer);

        Assert.Equal(300, localizer.UsedReadings);
        Assert.All(steps, step => Assert.True(step.Holds(Scene.Circling(turn, step.Time))));
        Assert.All(plain.Zip(steps), pair => Assert.Equal(1, pair.Second.Area / pair.First.Area, 0.01));
        Assert.All(plain.Zip(steps), pair => Assert.Equal(1, pair.Second.Box.Heading.Width / pair.First.Box.Heading.Width, 0.01));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void AHeadingUncertainByManyTurnsIsOneTurnWide(int cells)
    {
        LocalizerSettings settings = Scene.Room with
        {
            Motion = Scene.Room.Motion with { HeadingError = new(PerSecond: Interval.Symmetric(1e9)) },
            Budget = new Budget { Cells = cells },
        };
        List<Snapshot> steps = Scene.Circle(settings, 20, seen: _ => []).Play();

        // Work in proportion to the turns would never end here.
        Assert.All(steps[1..], step => Assert.Equal(new Interval(-Math.PI, Math.PI), step.Box.Heading));
        Assert.All(steps, step => Assert.True(step.Holds(Scene.Circling(default, step.Time))));
        Assert.InRange(steps[^1].Area, 1, 8);
    }

    [Theory]
    [InlineData(0.0, 1.0)]
    [InlineData(0.0, null)]
    [InlineData(0.5, -2.0)]
    public void ARangeStillCutsASetThatCoversItsBeacon(double range, double? bearing)
    {
        LocalizerSettings settings = Scene.Room with
        {
            Start = PoseBox.Anywhere,
            Sensors = [Scene.Room.Sensors[0] with { BearingError = new(Interval.Symmetric(0.03), Interval.Symmetric(0.01)) }],
        };
        Snapshot step = new Scene(settings, [OdometrySample.Increment(0, 0, 0)], [new Reading(0, 0, 0, range, bearing)]).Play()
            .Single();

        Assert.Equal(EnclosureStatus.Ok, step.Status);
        Assert.True(step.Holds(new Pose(4 - range, 3, -bearing ?? 0)));
        Assert.InRange(step.Area / (Math.PI * Math.Pow(range + 0.05, 2)), 0.99, 1.15);
    }

    [Theory]
    [InlineData(1, 5e5, 5e6)]
    [InlineData(1e-5, 0, 0)]
    [InlineData(1e4, 0, 0)]
    public void AShiftedOrScaledSceneGivesTheShiftedOrScaledSets(double scale, double east, double north)
    {
        LocalizerSettings room = Scene.Room;
        MotionErrorBound Scaled(MotionErrorBound bound) => bound with { Fixed = bound.Fixed * scale };
        Scene plain = Scene.Circle(room, 100);
        LocalizerSettings settings = room with
        {
            AreaX = (room.AreaX * scale) + east,
            AreaY = (room.AreaY * scale) + north,
            Start = room.Start with { X = (room.Start.X * scale) + east, Y = (room.Start.Y * scale) + north },
            Beacons = [.. room.Beacons.Select(beacon =>
                new Beacon(beacon.Id, (beacon.X * scale) + east, (beacon.Y * scale) + north))],
            Sensors = [room.Sensors[0] with { RangeScale = scale, RangeError = new(Interval.Symmetric(0.05 * scale)) }],
            Motion = room.Motion with
            {
                DistanceScale = scale,
                ForwardError = Scaled(room.Motion.ForwardError),
                LateralError = Scaled(room.Motion.LateralError),
            },
        };

        foreach ((Snapshot expected, Snapshot step) in plain.Play().Zip((plain with { Settings = settings }).Play()))
        {
            Pose truth = Scene.Circling(default, step.Time);
            Assert.True(step.Holds(new Pose((truth.X * scale) + east, (truth.Y * scale) + north, truth.Heading)));
            Assert.Equal(1, step.Area / (expected.Area * scale * scale), 0.02);
        }
    }

    [Fact]
    public void AStartThatIsOnePointWithExactMotionStaysAPoint()
    {
        List<Snapshot> steps = Scene.Circle(Scene.Room with { Start = new(0, 0, 0), Motion = new() }, 200).Play();
        Assert.All(steps, step =>
            Assert.True(step.Status == EnclosureStatus.Ok && step.Holds(Scene.Circling(default, step.Time))));
        Assert.All(steps, step => Assert.True(step.Footprint.Length >= 3 && step.Area > 0 && step.Box.X.Width < 1e-8));
    }

    [Fact]
    public void DepthHeightAndMountAreUndone()
    {
        var truth = new Pose(0.1, -0.1, 0.05);
        Interval tiny = Interval.Symmetric(1e-6);
        SensorSettings exact = new() { Mount = new(0.3, 0.1, 0.4), RangeError = new(tiny), BearingError = new(tiny) };
        LocalizerSettings settings = Scene.Room with
        {
            Beacons = [new("a", 4, 3, Z: 3), new("b", -4, 3, Z: 3)],
            Sensors = [exact with { RangeIsDepth = true }, exact with { Height = 1 }],
            Budget = new Budget { Passes = 8 },
        };
        Reading camera = Scene.Sight(settings, truth, 0, 0), radio = Scene.Sight(settings, truth, 0, 1, sensor: 1);
        Snapshot step = new Scene(settings, [OdometrySample.Increment(0, 0, 0)], [
            camera with { Range = camera.Range * Math.Cos(camera.Bearing!.Value) },
            radio with { Range = double.Hypot(radio.Range!.Value, 2) }]).Play().Single();

        Assert.True(step.Holds(truth));
        Assert.InRange(step.Box.X.Width, 0, 1e-4);
    }
}

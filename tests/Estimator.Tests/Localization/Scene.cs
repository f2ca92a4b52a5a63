using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

/// <summary>What a test keeps of an enclosure, whose own storage is reused.</summary>
internal sealed record Snapshot(
    double Time, EnclosureStatus Status, Pose Pose, PoseBox Box, Point[] Footprint, double Area, double[] Center, double[] Radii,
    double[][] Constraints, double[] RightHandSide, ReadingOutcome[] Readings, ZoneVerdict[] Zones)
{
    public static Snapshot Of(Enclosure enclosure) => new(
        enclosure.Time, enclosure.Status, enclosure.Pose, enclosure.Box, enclosure.Footprint.ToArray(), enclosure.Area,
        enclosure.Set.Center.ToArray(),
        [.. Enumerable.Range(0, 3).Select(axis => enclosure.Set.GeneratorRow(axis)[axis])],
        [.. Enumerable.Range(0, enclosure.Set.ConstraintCount).Select(row => enclosure.Set.ConstraintRow(row).ToArray())],
        enclosure.Set.RightHandSide.ToArray(), enclosure.Readings.ToArray(), enclosure.Zones.ToArray());

    /// <summary>Whether the box, the footprint and the constrained zonotope all hold a pose, with no tolerance.</summary>
    public bool Holds(Pose pose)
    {
        bool inFootprint = Footprint.Zip([.. Footprint[1..], Footprint[0]])
            .All(edge => (edge.Second - edge.First).Cross(new Point(pose.X, pose.Y) - edge.First) >= 0);
        double nearest = Math.Round((Box.Heading.Middle - pose.Heading) / Math.Tau);
        return inFootprint && Box.X.Contains(pose.X) && Box.Y.Contains(pose.Y)
            && ((double[])[nearest, nearest - 1, nearest + 1]).Select(turns => pose.Heading + (turns * Math.Tau))
                .Any(heading => Box.Heading.Contains(heading) && InZonotope([pose.X, pose.Y, heading]));
    }

    private bool InZonotope(double[] point)
    {
        double[] generators =
            [.. point.Select((value, axis) => value == Center[axis] ? 0 : (value - Center[axis]) / Radii[axis])];
        return generators.All(generator => Math.Abs(generator) <= 1) && Constraints.Select((row, index) =>
            Math.Abs(RightHandSide[index] - row.Zip(generators, (a, b) => a * b).Sum()) <= row[3 + index]).All(holds => holds);
    }
}

/// <summary>Settings and samples, and a way to play them through a localizer as a log would be.</summary>
internal sealed record Scene(LocalizerSettings Settings, IReadOnlyList<OdometrySample> Odometry, IReadOnlyList<Reading> Readings)
{
    /// <summary>A room with a beacon in each corner, and a robot near its middle with modest errors.</summary>
    public static LocalizerSettings Room { get; } = new()
    {
        AreaX = new(-10, 10),
        AreaY = new(-10, 10),
        Beacons = [new("a", 4, 3), new("b", -4, 3), new("c", -4, -3), new("d", 4, -3)],
        Start = new(Interval.Symmetric(0.2), Interval.Symmetric(0.2), Interval.Symmetric(0.1)),
        Sensors = [new() { RangeError = new(Interval.Symmetric(0.05)), BearingError = new(Interval.Symmetric(0.03)) }],
        Motion = new()
        {
            ForwardError = new(Interval.Symmetric(0.005), PerMetre: Interval.Symmetric(0.03)),
            LateralError = new(Interval.Symmetric(0.005), PerMetre: Interval.Symmetric(0.02)),
            HeadingError = new(Interval.Symmetric(0.005), PerRadian: Interval.Symmetric(0.03)),
        },
    };

    /// <summary>
    /// A robot that drives along <see cref="Circling"/> with exact samples at 10 Hz, and sees the chosen beacons.
    /// </summary>
    public static Scene Circle(
        LocalizerSettings settings, int steps, Pose start = default, Func<int, IEnumerable<int>>? seen = null)
    {
        seen ??= step => [step % settings.Beacons.Count];
        return new Scene(
            settings,
            [.. Enumerable.Range(0, steps).Select(step => OdometrySample.Velocity(step / 10.0, 0.5, 0.25))],
            [.. Enumerable.Range(0, steps).SelectMany(step =>
                seen(step).Select(beacon => Sight(settings, Circling(start, step / 10.0), step / 10.0, beacon)))]);
    }

    public static Pose Circling(Pose start, double time) => Compose(start, Drive(0.5 * time, 0.25 * time));

    /// <summary>The exact reading from a pose, before any corrections and without heights.</summary>
    public static Reading Sight(LocalizerSettings settings, Pose pose, double time, int beacon, int sensor = 0)
    {
        Pose sight = Between(
            Compose(pose, settings.Sensors[sensor].Mount), new Pose(settings.Beacons[beacon].X, settings.Beacons[beacon].Y, 0));
        return new Reading(time, sensor, beacon, double.Hypot(sight.X, sight.Y), Math.Atan2(sight.Y, sight.X));
    }

    public static Pose Drive(double distance, double turn) => Math.Abs(turn) < 1e-9
        ? new Pose(distance, distance * turn / 2, turn)
        : new Pose(distance * Math.Sin(turn) / turn, distance * 2 * Math.Pow(Math.Sin(turn / 2), 2) / turn, turn);

    public static Pose Compose(Pose first, Pose second) => new(
        first.X + (Math.Cos(first.Heading) * second.X) - (Math.Sin(first.Heading) * second.Y),
        first.Y + (Math.Sin(first.Heading) * second.X) + (Math.Cos(first.Heading) * second.Y),
        first.Heading + second.Heading);

    public static Pose Between(Pose from, Pose to) =>
        Compose(new Pose(0, 0, -from.Heading), new Pose(to.X - from.X, to.Y - from.Y, to.Heading));

    public static List<Snapshot> Drain(Localizer localizer, double completeUntil)
    {
        List<Snapshot> results = [];
        for (Enclosure enclosure = localizer.CreateEnclosure(); localizer.Step(completeUntil, enclosure);)
        {
            results.Add(Snapshot.Of(enclosure));
        }

        return results;
    }

    public List<Snapshot> Play() => Play(new Localizer(Settings));

    public List<Snapshot> Play(Localizer localizer)
    {
        Odometry.ToList().ForEach(sample => localizer.Add(sample));
        Readings.ToList().ForEach(reading => localizer.Add(reading));
        return Drain(localizer, double.PositiveInfinity);
    }
}

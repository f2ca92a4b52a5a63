using SetEst.Hil.Scenarios;

namespace SetEst.Hil.Simulation;

/// <summary>What one sensor saw at one time stamp.</summary>
internal sealed record LoggedFrame(double Time, List<Sighting> Sightings);

/// <summary>
/// A log folder as a world. Its times count from the first odometry sample, and its beacons are numbered from 1.
/// </summary>
internal sealed class RecordedLog : IWorld
{
    /// <summary>Truth is interpolated between rows that are at most this far apart.</summary>
    private const double LongestTruthGap = 0.26;

    /// <summary>The log's robot.toml, which states its bounds.</summary>
    public required string ConfigurationFile { get; init; }

    public required Site Site { get; init; }

    public required SortedList<double, Travel> Odometry { get; init; }

    /// <summary>With headings that do not wrap.</summary>
    public required SortedList<double, Pose> Truth { get; init; }

    /// <summary>One list for each sensor.</summary>
    public required IReadOnlyList<List<LoggedFrame>> Frames { get; init; }

    public double Duration => Odometry.Keys[^1];

    /// <summary>The fastest that the wheels or the truth say the robot went.</summary>
    public double MaxSpeed => Rates().Select(rate => Math.Abs(rate.Distance))
        .Concat(TruthRates().Select(rate => double.Hypot(rate.X, rate.Y))).Max();

    public double MaxTurnRate =>
        Rates().Select(rate => rate.Turn).Concat(TruthRates().Select(rate => rate.Heading)).Max(Math.Abs);

    public Travel LargestRateJump => Rates().Zip(Rates().Prepend(default), (after, before) => after.Plus(before, -1)).Aggregate(
        default(Travel), (most, jump) =>
            new(Math.Max(most.Distance, Math.Abs(jump.Distance)), Math.Max(most.Turn, Math.Abs(jump.Turn))));

    public Pose? PoseAt(double time)
    {
        (int row, double share) = Locate(Truth.Keys, Math.Max(0, time));
        Pose before = Truth.Values[row];
        return time > Duration || share is < 0 or > 1 || (share > 0 && Truth.Keys[row + 1] - Truth.Keys[row] > LongestTruthGap)
            ? null
            : before.Plus(Truth.Values[row + 1].Plus(before, -1), share);
    }

    public Travel TravelAt(double time)
    {
        (int row, double share) = Locate(Odometry.Keys, Math.Clamp(time, 0, Duration));
        return Odometry.Values[row].Plus(Odometry.Values[row + 1].Plus(Odometry.Values[row], -1), share);
    }

    private static (int Row, double Share) Locate(IList<double> times, double time)
    {
        int low = 0;
        for (int high = times.Count - 1; high - low > 1;)
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] <= time ? (middle, high) : (low, middle);
        }

        return (low, (time - times[low]) / (times[low + 1] - times[low]));
    }

    private IEnumerable<Travel> Rates() =>
        Odometry.Zip(
            Odometry.Skip(1), (from, to) => default(Travel).Plus(to.Value.Plus(from.Value, -1), 1 / (to.Key - from.Key)));

    private IEnumerable<Pose> TruthRates() =>
        Truth.Zip(Truth.Skip(1), (from, to) => default(Pose).Plus(to.Value.Plus(from.Value, -1), 1 / (to.Key - from.Key)));
}

using SetEst.Estimator.Localization;

namespace SetEst.Benchmarks;

/// <summary>How the cost of a step depends on the budget and on the input.</summary>
internal static class ScalingSection
{
    public static void Budgets(string logs)
    {
        (string, Budget)[] budgets =
        [
            ("small", Budget.Small), ("default", Budget.Default), ("tight", Budget.Tight),
            ("constraints = 0", new() { Constraints = 0 }), ("constraints = 6", new() { Constraints = 6 }),
            ("pivots = 4", new() { Pivots = 4 }), ("passes = 1", new() { Passes = 1 }), ("cells = 1", new() { Cells = 1 }),
        ];
        string[] names = ["woods", "mrclam6-robot2", "plaza2", "range-only"];
        Workload[] workloads = [.. names.Select(name => Workload.Load(Path.Combine(logs, name)))];
        Table.Head(["Budget", .. names.SelectMany(name => (string[])[$"{name}: m²", "µs"])]);
        foreach ((string name, Budget budget) in budgets)
        {
            IEnumerable<Workload> budgeted = workloads.Select(workload => workload.With(budget));
            Table.Row([name, .. budgeted.SelectMany(workload => (double[])[workload.Areas().Median, Median(workload, 3)])]);
        }
    }

    /// <summary>Woods ten times over. A gap in the odometry between two rounds lets the robot find itself again.</summary>
    public static void LogLength(string logs)
    {
        Workload woods = Workload.Load(Path.Combine(logs, "woods"));
        double round = Math.Ceiling(woods.Odometry[^1].Time) + 5;
        Workload repeated = woods with
        {
            Odometry = [.. Enumerable.Range(0, 10)
                .SelectMany(index => woods.Odometry.Select(sample => sample with { Time = sample.Time + (index * round) }))],
            Readings = [.. Enumerable.Range(0, 10)
                .SelectMany(index => woods.Readings.Select(reading => reading with { Time = reading.Time + (index * round) }))],
        };
        Timing timing = repeated.Time(2);
        Table.Head("Steps", "First round, median µs", "Tenth round, median µs", "Bytes");
        Table.Row(timing.Work.Length, new Sample(timing.Work[..woods.Odometry.Length]).Median,
            new Sample(timing.Work[^woods.Odometry.Length..]).Median, timing.Bytes);
    }

    public static void ReadingsAndBeacons()
    {
        int[] readings = [1, 2, 4, 8, 16, 32, 64], beacons = [64, 1000, 10_000];
        Table.Head(["Readings a step", .. readings.Select(count => $"{count}")]);
        Table.Row(["Median µs", .. readings.Select(count => Median(Scenes.Ordinary(count, 64), 5))]);
        Table.Row(["With 2 wrong in 100", .. readings.Select(count => Scenes.Ordinary(count, 64))
            .Select(scene => Median(scene with { Settings = scene.Settings with { Outliers = new(2, 100) } }, 2))]);
        Table.Head(["Beacons in the map", .. beacons.Select(count => $"{count}")]);
        Table.Row(["Median µs, 4 readings a step", .. beacons.Select(count => Median(Scenes.Ordinary(4, count), 10))]);
    }

    public static void WorstStep()
    {
        Table.Head("Outliers", "Median ms", "Maximum ms", "Bytes");
        foreach (OutlierAllowance outliers in (OutlierAllowance[])[OutlierAllowance.None, new(2, 100)])
        {
            Timing timing = Scenes.Hostile(outliers).Time(2);
            Table.Row(outliers.AtMost, new Sample(timing.Work).Median / 1000, timing.Work.Max() / 1000, timing.Bytes);
        }
    }

    private static double Median(Workload workload, int runs) => new Sample(workload.Time(runs).Work).Median;
}

using System.Diagnostics;
using SetEst.Estimator.Localization;
using SetEst.Node.Logs;

namespace SetEst.Benchmarks;

/// <summary>Sorted measurements, in microseconds unless said otherwise.</summary>
internal sealed class Sample(IEnumerable<double> values)
{
    private readonly double[] sorted = [.. values.Order()];

    public double Median => At(0.5);

    public double Maximum => sorted[^1];

    public double At(double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
}

/// <summary>The cost of each step of a workload.</summary>
/// <param name="Work">
/// Each step's least time over several runs. The steps are the same in each run, so this is their work.
/// </param>
/// <param name="Wall">The times of the last run, which include whatever else the computer did.</param>
/// <param name="Bytes">Allocated by the steps of the last run.</param>
internal sealed record Timing(double[] Work, double[] Wall, long Bytes);

/// <summary>Settings and samples, held in memory so that only the localizer is timed.</summary>
internal sealed record Workload(LocalizerSettings Settings, OdometrySample[] Odometry, Reading[] Readings)
{
    public static LogFolder Open(string folder) =>
        LogFolder.Open(LogFiles.Locate(folder, robot: null), path: null, overrides: []);

    public static Workload Load(string folder)
    {
        LogFolder log = Open(folder);
        return new Workload(log.Configuration.Settings, [.. log.Odometry], [.. log.Readings]);
    }

    public static double MicrosecondsSince(long start) => (Stopwatch.GetTimestamp() - start) * 1e6 / Stopwatch.Frequency;

    public Workload With(Budget budget) => this with { Settings = Settings with { Budget = budget } };

    /// <summary>Calls back with each enclosure, the microseconds that its step took, and the bytes that it allocated.</summary>
    public void Play(Action<Enclosure, double, long> onStep)
    {
        var localizer = new Localizer(Settings);
        Enclosure enclosure = localizer.CreateEnclosure();
        int next = 0;
        for (int index = 0; index < Odometry.Length; index++)
        {
            double time = Odometry[index].Time + Settings.Motion.TimeOffset;
            localizer.Add(Odometry[index]);
            while (next < Readings.Length && Readings[next].Time + Settings.Sensors[Readings[next].Sensor].TimeOffset <= time)
            {
                localizer.Add(Readings[next++]);
            }

            while (index + 1 == Odometry.Length || Odometry[index + 1].Time > Odometry[index].Time)
            {
                long bytes = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
                if (!localizer.Step(time, enclosure))
                {
                    break;
                }

                onStep(enclosure, MicrosecondsSince(start), GC.GetAllocatedBytesForCurrentThread() - bytes);
            }
        }
    }

    public Timing Time(int runs)
    {
        var timing = new Timing([], [], 0);
        for (int run = 0; run < runs; run++)
        {
            List<double> times = [];
            long bytes = 0;
            Play((_, microseconds, allocated) =>
            {
                times.Add(microseconds);
                bytes += allocated;
            });
            timing = new Timing(run == 0 ? [.. times] : [.. timing.Work.Zip(times, Math.Min)], [.. times], bytes);
        }

        return timing;
    }

    /// <summary>The footprint's area at evenly spaced times.</summary>
    public Sample Areas()
    {
        List<(double Time, double Area)> steps = [];
        Play((enclosure, _, _) => steps.Add((enclosure.Time, enclosure.Area)));
        double[] times = [.. steps.Select(step => step.Time)];
        return new Sample(Enumerable.Range(0, 20_000)
            .Select(index => Array.BinarySearch(times, double.Lerp(times[0], times[^1], index / 20_000.0)))
            .Select(found => steps[Math.Max(0, found >= 0 ? found : ~found - 1)].Area));
    }
}

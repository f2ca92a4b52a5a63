using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using SetEst.Estimator.Localization;

namespace SetEst.Benchmarks;

/// <summary>The Kalman filter on woods, with variances measured against the truth, and then tuned in hindsight.</summary>
internal sealed class KalmanSection(Workload log, Dictionary<double, Pose> truth)
{
    /// <summary>The squared Mahalanobis distance that holds 99.73 % of a normal distribution in the plane.</summary>
    private static readonly double Gate = -2 * Math.Log(1 - 0.9973);

    private readonly ILookup<double, Reading> frames = log.Readings.ToLookup(reading => reading.Time);
    private readonly double mount = log.Settings.Sensors[0].Mount.X;

    public static void Run(string logs)
    {
        string folder = Path.Combine(logs, "woods");
        Workload log = Workload.Load(folder);
        Dictionary<double, Pose> truth = (Workload.Open(folder).Truth ?? [])
            .ToDictionary(row => row.Time, row => new Pose(row.X, row.Y, row.Heading ?? 0));
        var section = new KalmanSection(log, truth);
        (double[] motion, double[] reading) = (section.MotionVariances(), section.ReadingVariances());
        List<Result> tuned = [
            .. from factor in (double[])[1, 4, 16, 64]
               from sideways in (double[])[0.1, 1]
               select section.Play([factor * motion[0], factor * sideways * motion[0], factor * motion[2]], reading)];

        Table.Head("Estimator", "Median step µs", "Bytes a step", "Truth inside, %", "Median area m²",
            "Once inflated to hold it always, m²");
        Print("EKF, measured variances, no sideways noise", section.Play([motion[0], 0, motion[2]], reading));
        Print("EKF, measured variances", section.Play(motion, reading));
        Print("EKF, process noise tuned for coverage", tuned.MaxBy(result => result.Inside));
        Print("EKF, process noise tuned for inflated area", tuned.MinBy(result => result.InflatedArea));
    }

    private static void Print(string name, Result result) =>
        Table.Row(name, result.Step, result.Bytes, result.Inside, result.Area, result.InflatedArea);

    private static double[] MeanSquares(IEnumerable<double[]> errors) =>
        errors.ToList() is var all
            ? [.. Enumerable.Range(0, all[0].Length).Select(axis => all.Average(error => error[axis] * error[axis]))]
            : [];

    private double[] MotionVariances() => MeanSquares(log.Odometry.Zip(log.Odometry[1..])
        .Where(pair => truth.ContainsKey(pair.First.Time) && truth.ContainsKey(pair.Second.Time)).Select(pair =>
        {
            (Pose from, Pose to, double duration) =
                (truth[pair.First.Time], truth[pair.Second.Time], pair.Second.Time - pair.First.Time);
            (double sine, double cosine) = Math.SinCos(from.Heading);
            (double east, double north) = ((to.X - from.X) / duration, (to.Y - from.Y) / duration);
            double turnRate = Math.IEEERemainder(to.Heading - from.Heading, Math.Tau) / duration;
            return (double[])[pair.First.Linear - (cosine * east) - (sine * north), (cosine * north) - (sine * east),
                pair.First.Angular - turnRate];
        }));

    private double[] ReadingVariances() =>
        MeanSquares(log.Readings.Where(reading => truth.ContainsKey(reading.Time)).Select(reading =>
    {
        Pose pose = truth[reading.Time];
        (double range, double bearing) =
            KalmanFilter.Expect(pose.X, pose.Y, pose.Heading, mount, log.Settings.Beacons[reading.Beacon]);
        return (double[])[(reading.Range ?? 0) - range, Math.IEEERemainder((reading.Bearing ?? 0) - bearing, Math.Tau)];
    }));

    private Result Play(double[] motionVariances, double[] readingVariances)
    {
        var filter = new KalmanFilter(truth[log.Odometry[0].Time], mount, motionVariances, readingVariances);
        List<double> times = [], distances = [], areas = [];
        long bytes = 0;
        foreach ((OdometrySample previous, OdometrySample sample) in log.Odometry.Prepend(log.Odometry[0]).Zip(log.Odometry))
        {
            long allocated = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
            filter.Predict(previous.Linear, previous.Angular, sample.Time - previous.Time);
            foreach (Reading reading in frames[sample.Time])
            {
                filter.Update(log.Settings.Beacons[reading.Beacon], reading.Range ?? 0, reading.Bearing ?? 0);
            }

            bytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
            times.Add(Workload.MicrosecondsSince(start));
            Matrix<double> position = filter.Covariance.SubMatrix(0, 2, 0, 2);
            areas.Add(Math.PI * Math.Sqrt(position.Determinant()));
            if (truth.TryGetValue(sample.Time, out Pose pose))
            {
                Vector<double> error = Vector<double>.Build.Dense([pose.X - filter.Mean[0], pose.Y - filter.Mean[1]]);
                distances.Add(error * position.Solve(error));
            }
        }

        double area = new Sample(areas).Median, inside = 100.0 * distances.Count(distance => distance <= Gate) / distances.Count;
        return new Result(new Sample(times).Median, (double)bytes / times.Count, inside, Gate * area, distances.Max() * area);
    }

    private readonly record struct Result(double Step, double Bytes, double Inside, double Area, double InflatedArea);
}

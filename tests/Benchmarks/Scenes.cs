using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Benchmarks;

/// <summary>Simulated workloads: a robot that circles among 64 beacons and sees the given number of them at each step.</summary>
internal static class Scenes
{
    private const int NearBeacons = 64;

    /// <summary>An ordinary robot. The map's other beacons are too far away to be seen.</summary>
    public static Workload Ordinary(int readingsPerStep, int beacons) => Circle(
        new LocalizerSettings
        {
            AreaX = new(-200, 200),
            AreaY = new(-200, 200),
            Beacons = Map(beacons),
            Start = new(Interval.Symmetric(0.1), Interval.Symmetric(0.1), Interval.Symmetric(0.1)),
            Sensors = [Sensor(mount: 0.2, range: 0.1, bearing: 0.05)],
            Motion = new() { ForwardError = Fixed(0.02), LateralError = Fixed(0.02), HeadingError = Fixed(0.02) },
        },
        readingsPerStep,
        steps: 500);

    /// <summary>
    /// Reaches the default budget's caps. The heading is never seen and blurs so fast that all cells stay alive and are often
    /// sliced anew; each step has 64 readings, from two sensors in turn so that each needs a fresh view; the whole memory is
    /// within the horizon.
    /// </summary>
    public static Workload Hostile(OutlierAllowance outliers) => Circle(
        new LocalizerSettings
        {
            AreaX = new(-20, 20),
            AreaY = new(-20, 20),
            Beacons = Map(NearBeacons),
            Outliers = outliers,
            Sensors = [Sensor(mount: 0.05, range: 0.5, bearing: 3.1), Sensor(mount: -0.05, range: 0.5, bearing: 3.1)],
            Motion = new()
            {
                Horizon = 10,
                ForwardError = Fixed(1),
                LateralError = Fixed(1),
                HeadingError = new(PerSecond: Interval.Symmetric(5)),
            },
        },
        readingsPerStep: 64,
        steps: 70);

    private static MotionErrorBound Fixed(double error) => new(Interval.Symmetric(error));

    private static SensorSettings Sensor(double mount, double range, double bearing) => new()
    {
        Mount = new(mount, 0, 0),
        RangeError = new(Interval.Symmetric(range)),
        BearingError = new(Interval.Symmetric(bearing)),
    };

    private static Beacon[] Map(int count) => [.. Enumerable.Range(0, count)
        .Select(index => (index < NearBeacons ? 6 + (index % 5) : 100) * Point.Direction(2.4 * index))
        .Select((place, index) => new Beacon($"{index}", place.X, place.Y))];

    private static Workload Circle(LocalizerSettings settings, int readingsPerStep, int steps)
    {
        var random = new Random(1);
        Reading Sight(int index)
        {
            (int beacon, int sensor, double time) =
                (index % NearBeacons, index % settings.Sensors.Count, index / readingsPerStep / 10.0);
            double heading = 0.25 * time;
            (double range, double bearing) = KalmanFilter.Expect(2 * Math.Sin(heading), 2 - (2 * Math.Cos(heading)), heading,
                settings.Sensors[sensor].Mount.X, settings.Beacons[beacon]);
            return new Reading(time, sensor, beacon, range + (0.1 * (random.NextDouble() - 0.5)),
                bearing + (0.05 * (random.NextDouble() - 0.5)));
        }

        return new Workload(
            settings,
            [.. Enumerable.Range(0, steps).Select(step => OdometrySample.Velocity(step / 10.0, 0.5, 0.25))],
            [.. Enumerable.Range(0, steps * readingsPerStep).Select(Sight)]);
    }
}

namespace SetEst.Drivers.Devices;

/// <summary>
/// Unix time as it stood at the start, carried on by the monotonic clock, so that a step of the wall clock has no effect.
/// </summary>
internal sealed class NodeClock
{
    private const double SmallestStep = 0.002;
    private readonly TimeProvider provider;
    private readonly long origin;
    private readonly double start;

    public NodeClock(TimeProvider? provider = null)
    {
        this.provider = provider ?? TimeProvider.System;
        origin = this.provider.GetTimestamp();
        start = MeasureWallClock();
    }

    public double Now => start + Elapsed;

    /// <summary>The wall clock minus this one: 0 until the wall clock is stepped.</summary>
    public double WallOffset => MeasureWallClock() - start is var offset && Math.Abs(offset) >= SmallestStep ? offset : 0;

    private double Elapsed => (provider.GetTimestamp() - origin) / (double)provider.TimestampFrequency;

    /// <summary>The wall clock minus the elapsed time. Tried again if the thread lost the processor between the two.</summary>
    private double MeasureWallClock()
    {
        for (int attempt = 0; ; attempt++)
        {
            double before = Elapsed;
            double wall = (provider.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;
            if (Elapsed - before < 1e-4 || attempt == 8)
            {
                return wall - before;
            }
        }
    }
}

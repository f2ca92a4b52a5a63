using SetEst.Drivers.Devices;
using SetEst.Estimator.Localization;

namespace SetEst.Drivers.Tests.Devices;

internal sealed class FakeTime : TimeProvider
{
    public double Monotonic { get; set; }

    public double WallStep { get; set; }

    public override long TimestampFrequency => 1_000_000;

    public override long GetTimestamp() => (long)(Monotonic * 1e6);

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddSeconds(1.7e9 + Monotonic + WallStep);
}

internal static class InletExtensions
{
    public static List<Input> Drain(this Inlet inlet)
    {
        List<Input> inputs = [];
        while (inlet.Queue.TryTake(out Input input))
        {
            inputs.Add(input);
        }

        return inputs;
    }

    public static List<OdometrySample> DrainOdometry(this Inlet inlet) => [.. inlet.Drain().Select(input => input.Odometry)];
}

/// <summary>Runs a device on its own thread for the length of a test.</summary>
internal sealed class Running : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;

    public Running(Device device)
    {
        thread = new Thread(() => device.Run(stop.Token)) { IsBackground = true };
        thread.Start();
    }

    public static void Until(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, 30_000), "Timed out.");

    public void Dispose()
    {
        stop.Cancel();
        Assert.True(thread.Join(10_000));
        stop.Dispose();
    }
}

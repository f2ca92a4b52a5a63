using System.Globalization;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting.Systemd;

namespace SetEst.Node.Live;

/// <summary>
/// Tells systemd that the node is ready once the estimator's thread runs, and feeds its watchdog only while that thread goes
/// round. Sending allocates and can block, so the thread leaves a heartbeat and this one passes it on.
/// </summary>
internal sealed class ServiceWatchdog(ISystemdNotifier systemd, Func<long> heartbeat, TimeSpan interval)
{
    private static readonly ServiceState Alive = new("WATCHDOG=1");

    /// <summary>A quarter of the unit's WatchdogSec, and at most half a second.</summary>
    public static TimeSpan UnitInterval =>
        long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out long microseconds)
            ? TimeSpan.FromMicroseconds(Math.Clamp(microseconds / 4, 20_000, 500_000))
            : TimeSpan.FromSeconds(0.5);

    public void Run(CancellationToken stop)
    {
        long seen = 0;
        while (!stop.WaitHandle.WaitOne(seen == 0 ? TimeSpan.FromMilliseconds(10) : interval))
        {
            if (heartbeat() is var beat && beat != seen)
            {
                Notify(seen == 0 ? ServiceState.Ready : Alive);
                seen = beat;
            }
        }

        Notify(ServiceState.Stopping);
    }

    private void Notify(ServiceState state)
    {
        try
        {
            systemd.Notify(state);
        }
        catch (SocketException)
        {
            // Whoever asked to be told has gone, and the robot still needs its pose.
        }
    }
}

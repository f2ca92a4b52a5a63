using System.Runtime.ExceptionServices;
using SetEst.Hil.Scenarios;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Wiring;

/// <summary>All the devices of a scenario, served in real time by one thread.</summary>
internal sealed class Bench : IDisposable
{
    private readonly List<Station> stations = [];
    private readonly RigClock clock;
    private readonly Thread thread;
    private volatile bool stopping;
    private volatile ExceptionDispatchInfo? failure;

    public Bench(Scenario scenario, Func<DeviceSetup, Socket> socketOf, RigClock clock)
    {
        this.clock = clock;
        IWorld world = scenario.CreateWorld();
        foreach ((int index, DeviceSetup device) in scenario.Devices.Index())
        {
            stations.Add(new Station(scenario, index, socketOf(device), clock, world));
        }

        thread = new Thread(Run) { IsBackground = true, Name = "bench" };
        thread.Start();
    }

    /// <summary>To be read after <see cref="Stop"/>.</summary>
    public Punctuality Punctuality { get; } = new();

    public IEnumerable<string> Complaints => stations.Select(station => station.Complaint).OfType<string>();

    public void ThrowIfFailed() => failure?.Throw();

    public void Stop()
    {
        stopping = true;
        thread.Join();
    }

    public void Dispose()
    {
        Stop();
        stations.ForEach(station => station.Dispose());
    }

    private void Run()
    {
        Linux.TryRealTime();
        var entries = new Linux.PollEntry[stations.Count];
        try
        {
            while (!stopping)
            {
                double due = double.PositiveInfinity;
                for (int index = 0; index < entries.Length; index++)
                {
                    stations[index].Serve(Punctuality);
                    (entries[index], due) = (new Linux.PollEntry(stations[index].Descriptor), Math.Min(due, stations[index].Due));
                }

                _ = Linux.Poll(entries, (nuint)entries.Length, [0, (long)(Math.Clamp(due - clock.Now, 1e-5, 0.02) * 1e9)], 0);
                if (Array.Exists(entries, entry => entry.Happened > 1))
                {
                    throw new RigException("one of the rig's own serial ports was unplugged");
                }
            }
        }
        catch (Exception error) when (error is RigException or IOException)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }
    }
}

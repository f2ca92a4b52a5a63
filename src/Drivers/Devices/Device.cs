namespace SetEst.Drivers.Devices;

/// <summary>A source of samples that runs on a thread of its own and reconnects by itself.</summary>
internal abstract class Device(Inlet inlet)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(0.2);

    public Inlet Inlet => inlet;

    protected NodeClock Clock => inlet.Clock;

    protected DeviceStatus Status => inlet.Status;

    /// <summary>Serves the device until told to stop.</summary>
    public void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                Serve(stop);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                Status.Problem = error.Message;
            }

            Status.Connected = false;
            inlet.ReportedUntil = double.PositiveInfinity;
            stop.WaitHandle.WaitOne(RetryDelay);
        }
    }

    /// <summary>
    /// Connects, calls <see cref="Connected"/> and reads until stopped. An <see cref="IOException"/> says what went wrong.
    /// </summary>
    protected abstract void Serve(CancellationToken stop);

    protected void Connected()
    {
        Status.Connections++;
        (Status.Problem, Status.Connected) = (null, true);
        inlet.ReportedUntil = Clock.Now;
    }

    /// <summary>Sleeps until a time on the node's clock. False if told to stop.</summary>
    protected bool SleepUntil(double time, CancellationToken stop) =>
        !stop.WaitHandle.WaitOne((int)Math.Ceiling(Math.Max(0, time - Clock.Now) * 1000));
}

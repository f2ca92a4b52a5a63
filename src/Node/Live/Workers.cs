using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SetEst.Node.Live;

/// <summary>Threads that stop together: when asked to, or when one of them fails.</summary>
internal sealed class Workers(CancellationToken interrupted) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7);
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(interrupted);
    private readonly List<Thread> threads = [];
    private volatile ExceptionDispatchInfo? failure;

    public void Start(string name, Action<CancellationToken> work)
    {
        CancellationToken token = stop.Token;
        threads.Add(new Thread(() =>
        {
            try
            {
                work(token);
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
                stop.Cancel();
            }
        })
        { Name = name, IsBackground = true });
        threads[^1].Start();
    }

    /// <summary>
    /// Waits for the time, an interruption or a failure; then stops the threads, and throws what one of them threw.
    /// </summary>
    public void RunFor(double? seconds)
    {
        stop.Token.WaitHandle.WaitOne(seconds is double limit ? TimeSpan.FromSeconds(limit) : Timeout.InfiniteTimeSpan);
        Dispose();
        failure?.Throw();
    }

    /// <summary>A thread that is stuck in a device's system call is left behind, so that stopping never hangs.</summary>
    public void Dispose()
    {
        stop.Cancel();
        long start = Stopwatch.GetTimestamp();
        foreach (Thread thread in threads)
        {
            thread.Join(TimeSpan.FromTicks(Math.Max(0, (Patience - Stopwatch.GetElapsedTime(start)).Ticks)));
        }

        threads.Clear();
    }
}

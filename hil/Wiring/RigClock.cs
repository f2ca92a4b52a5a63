using System.Diagnostics;

namespace SetEst.Hil.Wiring;

/// <summary>Unix time carried on by the monotonic clock, and the instant at which a scenario begins.</summary>
internal sealed class RigClock
{
    // Of several tries, the one in which the thread was held up least between the two clocks.
    private readonly double epoch =
        Enumerable.Range(0, 20).Max(_ => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - Monotonic);
    private double origin = double.PositiveInfinity;

    public double Now => epoch + Monotonic;

    /// <summary>Infinite while the rig waits for the node.</summary>
    public double Origin
    {
        get => Volatile.Read(ref origin);
        set => Volatile.Write(ref origin, value);
    }

    public double ScenarioTime => Now - Origin;

    private static double Monotonic => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;
}

using SetEst.Hil.Scenarios;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Scoring;

/// <summary>Follows the node through one fault.</summary>
/// <param name="fault">The fault.</param>
/// <param name="blur">How far the time of an enclosure may be from that of its data.</param>
internal sealed class Recovery(Fault fault, double blur)
{
    private bool noticed;
    private bool trusted = !fault.BreaksBounds;

    public Fault Fault => fault;

    /// <summary>
    /// Seconds from the end of the fault, or of another that outlasted it, until a good enclosure arrived; null until one has.
    /// </summary>
    public double? Time { get; private set; }

    /// <summary>
    /// Whether the node may be wrong at this time. A fault that breaks the bounds excuses it until it restarts after the fault,
    /// or has restarted during it and holds the truth a horizon later.
    /// </summary>
    public bool Excuses(double time) => !trusted && time >= fault.At - blur;

    public void Observe(double time, bool restarted, bool holdsTruth)
    {
        noticed |= restarted && time >= fault.At - blur;
        trusted |= (restarted && time > fault.End + blur)
            || (noticed && holdsTruth && time > fault.End + blur + MotionBounds.Horizon);
    }

    public void ObserveGood(double time, double sinceLastFault) => Time ??= trusted && time > fault.End ? sinceLastFault : null;
}

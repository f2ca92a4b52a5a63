namespace SetEst.Drivers.Gpio;

/// <summary>What one wheel did since it was last asked.</summary>
/// <param name="Count">The cumulative count, four to a cycle, rising when A leads B.</param>
/// <param name="DoubtfulTicks">By how much the step since the last count may be wrong.</param>
/// <param name="Faults">Edges that show that others were missed or came out of order.</param>
internal readonly record struct WheelTally(long Count, double DoubtfulTicks, int Faults);

/// <summary>Counts every edge of both channels of one encoder. Edges may come from any thread.</summary>
internal sealed class QuadratureDecoder
{
    private readonly Lock gate = new();
    private bool a;
    private bool b;
    private long count;
    private long edges;
    private int direction;
    private int impossible;
    private int reversals;
    private long lastCount;
    private long lastStep;

    /// <summary>The edges seen so far, and the levels that they imply.</summary>
    public (long Edges, bool A, bool B) State
    {
        get
        {
            lock (gate)
            {
                return (edges, a, b);
            }
        }
    }

    public void SetLevels(bool levelA, bool levelB)
    {
        lock (gate)
        {
            (a, b) = (levelA, levelB);
        }
    }

    public void OnEdge(bool channelA, bool level)
    {
        lock (gate)
        {
            edges++;
            if (level == (channelA ? a : b))
            {
                impossible++;
                return;
            }

            (a, b) = channelA ? (level, b) : (a, level);
            int step = (a != b) == channelA ? 1 : -1;
            reversals += step == -direction ? 1 : 0;
            (count, direction) = (count + step, step);
        }
    }

    /// <summary>
    /// A channel that rises twice has missed an edge, which costs a cycle of four counts, and any number of whole cycles may have
    /// gone with it. A rolling wheel cannot turn back between two edges either: there, each pair of reversals is a cycle whose
    /// edges were missed or swapped. A wheel at rest does tremble across an edge.
    /// </summary>
    public WheelTally Take()
    {
        lock (gate)
        {
            long step = count - lastCount;
            int suspect = Math.Max(Math.Abs(step), Math.Abs(lastStep)) >= 2 ? reversals : 0;
            bool missed = impossible > 0 || suspect > 1;
            double doubt = (4 * impossible) + (2 * suspect) + (missed ? Math.Abs(step - lastStep) : 0);
            var tally = new WheelTally(count, doubt, impossible + (suspect / 2));
            (lastCount, lastStep, impossible, reversals) = (count, step, 0, 0);
            return tally;
        }
    }
}

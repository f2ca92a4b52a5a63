namespace SetEst.Estimator.Localization;

/// <summary>
/// Cuts the readings into blocks of the window's length, and says how many of a block's readings so far may be wrong.
/// Readings that were proven wrong shortly before the block share its windows, and so use up part of the allowance.
/// </summary>
internal sealed class OutlierWindow(OutlierAllowance allowance)
{
    // The places of the latest readings that were proven wrong.
    private readonly long[] proven = new long[allowance.AtMost];
    private int provenCount;
    private long blockStart;

    /// <summary>The place of the latest reading among all of them.</summary>
    public long Place { get; private set; } = -1;

    /// <summary>How many of the block's readings, up to the latest, may be wrong. It never falls within a block.</summary>
    public int Allowed { get; private set; }

    public void Restart() => (provenCount, blockStart, Allowed) = (0, Place + 1, 0);

    /// <summary>Moves on to the next reading. Returns whether it opens a block.</summary>
    public bool Advance(long skipped)
    {
        Place += skipped + 1;
        bool opensBlock = Place - blockStart >= allowance.InAny;
        if (opensBlock)
        {
            (blockStart, Allowed) = (Place, 0);
        }

        int unspent = allowance.AtMost;
        foreach (long place in proven.AsSpan(0, provenCount))
        {
            unspent -= place < blockStart && Place - place < allowance.InAny ? 1 : 0;
        }

        Allowed = Math.Max(Allowed, Math.Min(Allowed + 1, unspent));
        return opensBlock;
    }

    public void NoteProvenWrong(long place)
    {
        provenCount = Math.Min(provenCount + 1, proven.Length);
        Array.Copy(proven, 0, proven, 1, provenCount - 1);
        proven[0] = place;
    }
}

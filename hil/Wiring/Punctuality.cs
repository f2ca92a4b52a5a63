namespace SetEst.Hil.Wiring;

/// <summary>How late the rig itself was in sending what it had measured.</summary>
internal sealed class Punctuality
{
    private readonly List<double> breaches = [];

    /// <summary>The longest time from when a report was meant to start until its first write had returned.</summary>
    public double Worst { get; private set; }

    public long Frames { get; private set; }

    /// <summary>Frames that were left out because they could no longer have been on time.</summary>
    public long Withheld { get; set; }

    /// <summary>The scenario times of the frames that may have left later than the node's timing error allows.</summary>
    public IReadOnlyList<double> Breaches => breaches;

    public void Note(double time, double lateness, double allowed)
    {
        // A robot that has not set off is in the same place at any time, and a reply is dated by its request.
        if (time < 0 || double.IsInfinity(allowed))
        {
            return;
        }

        (Worst, Frames) = (Math.Max(Worst, lateness), Frames + 1);
        if (lateness > allowed)
        {
            breaches.Add(time);
        }
    }
}

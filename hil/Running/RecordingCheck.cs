using SetEst.Hil.Scoring;

namespace SetEst.Hil.Running;

/// <summary>Checks that replaying the node's recording gives, bit for bit, what it published.</summary>
internal sealed class RecordingCheck
{
    /// <summary>What a kill or a full disk may cost, in seconds.</summary>
    private const double AllowedLoss = 1;

    private readonly Dictionary<long, (int Fingerprint, double Time)> published = [];

    public void Add(Enclosure enclosure, double time) => published[enclosure.Sequence] = (enclosure.Fingerprint(), time);

    /// <summary>What is wrong with the recording, or null.</summary>
    public string? Compare(string program, string recording, double? cutAt, CancellationToken interrupted)
    {
        using var replay = new NodeProcess(program, ["replay", recording, "--out", "-"]);
        foreach (Enclosure? enclosure in replay.ReadEnclosures(interrupted))
        {
            if (enclosure is null)
            {
                return "the replay of the recording wrote a line that is no enclosure";
            }

            if (published.Remove(enclosure.Sequence, out (int Fingerprint, double Time) live)
                && live.Fingerprint != enclosure.Fingerprint())
            {
                return $"the replay of the recording differs at enclosure {enclosure.Sequence}, {live.Time:F3} s";
            }
        }

        double firstLost = published.Values.Select(live => live.Time).DefaultIfEmpty(double.PositiveInfinity).Min();
        return replay.Wait(LiveRun.Patience) switch
        {
            null => "the replay of the recording does not end",
            not 0 => $"the replay of the recording ended with {replay.Ending}",
            _ => firstLost < (cutAt - AllowedLoss ?? double.MaxValue)
                ? $"the recording lacks the enclosures from {firstLost:F1} s on"
                : null,
        };
    }
}

using SetEst.Hil.Scenarios;

namespace SetEst.Hil.Wiring;

/// <summary>A device's outgoing wire: it delays and damages frames as the faults say, and sends them at the baud rate.</summary>
/// <param name="device">The sender.</param>
/// <param name="faults">Those of this device.</param>
/// <param name="paced">Whether the port would otherwise deliver any number of bytes at once.</param>
/// <param name="random">Picks the jitter and the damage.</param>
internal sealed class Transmitter(DeviceSetup device, IReadOnlyList<Fault> faults, bool paced, Random random)
{
    private const int LongestQueue = 1024;
    private readonly Queue<Piece> pieces = [];
    private double freeAt;
    private long frames;

    public double Due => pieces.TryPeek(out Piece next) ? next.Due : double.PositiveInfinity;

    public void Clear() => pieces.Clear();

    /// <summary>Takes a frame that was measured at an instant of the rig's clock, which is a time in the scenario.</summary>
    public void Send(byte[] frame, double instant, double time, bool isReport)
    {
        double delay = 0;
        frames += frame.Length > 0 ? 1 : 0;
        foreach (Fault fault in faults.Where(fault => fault.IsActive(time) && frames % fault.Every == 0))
        {
            delay += fault.Delay + (fault.Jitter * random.NextDouble());
            frame = frame.Length > 0 ? Damage(frame, fault.Kind) : frame;
        }

        // The node keeps half of the timing error for itself. A reply needs no allowance, since its request dates it.
        // A delay beyond the allowance is the scenario's own doing, and is sent all the same.
        double meant = instant + device.Latency + delay, half = device.TimingError / 2;
        double allowed = !isReport ? double.PositiveInfinity : delay < half ? half - delay : half;

        // A USB adapter hands over what it has about every two milliseconds.
        int size = paced ? Math.Max(1, device.Baud / 5000) : int.MaxValue;
        bool first = true;
        freeAt = Math.Max(freeAt, meant);
        foreach (byte[] bytes in pieces.Count < LongestQueue ? frame.Chunk(size) : [])
        {
            pieces.Enqueue(new Piece(bytes, freeAt, first, meant, allowed));
            (freeAt, first) = (freeAt + (bytes.Length * 10.0 / device.Baud), false);
        }
    }

    public void Flush(Action<byte[]> write, RigClock clock, Punctuality punctuality)
    {
        while (Due <= clock.Now)
        {
            Piece piece = pieces.Dequeue();
            if (piece.IsFirst && clock.Now - piece.Meant > 0.8 * piece.Allowed)
            {
                punctuality.Withheld++;
                while (pieces.TryPeek(out Piece rest) && !rest.IsFirst)
                {
                    pieces.Dequeue();
                }

                freeAt = pieces.Count == 0 ? 0 : freeAt;
                continue;
            }

            write(piece.Bytes);
            if (piece.IsFirst)
            {
                punctuality.Note(clock.ScenarioTime, clock.Now - piece.Meant, piece.Allowed);
            }
        }
    }

    private byte[] Damage(byte[] frame, FaultKind kind)
    {
        int place = random.Next(frame.Length);
        return kind switch
        {
            FaultKind.CorruptBytes => [.. frame[..place], (byte)(frame[place] ^ (1 << random.Next(8))), .. frame[(place + 1)..]],
            FaultKind.DropBytes => [.. frame[..place], .. frame[(place + 1)..]],
            FaultKind.Silence => [],
            _ => frame,
        };
    }

    private readonly record struct Piece(byte[] Bytes, double Due, bool IsFirst, double Meant, double Allowed);
}

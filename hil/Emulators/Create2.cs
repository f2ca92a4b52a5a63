using SetEst.Hil.Simulation;

namespace SetEst.Hil.Emulators;

/// <summary>The Open Interface of an iRobot Create 2. It streams only after Start and Stream.</summary>
internal sealed class Create2(Encoders encoders) : Emulator
{
    private const byte Start = 128, Stream = 148, PauseOrResume = 150, Stop = 173, Header = 19, Left = 43, Right = 44;
    private readonly List<byte> command = [];
    private byte[] packets = [];
    private bool started;

    public override byte[] Hear(byte value, double uptime)
    {
        command.Add(value);
        switch (command)
        {
            case [Start]:
                started = true;
                break;
            case var _ when !started:
                break;
            case [Stream] or [PauseOrResume]:
            case [Stream, byte count, ..] when command.Count < count + 2:
                return [];
            case [Stream, ..]:
                (packets, IsReporting) = ([.. command.Skip(2)], command.Count > 2);
                break;
            case [PauseOrResume, byte resume]:
                IsReporting = resume == 1 && packets.Length > 0;
                break;
            case [Stop]:
                (started, IsReporting) = (false, false);
                break;
            case [> Start]:
                Complaint = $"opcode {value}, which does more than read sensors";
                break;
        }

        command.Clear();
        return [];
    }

    public override byte[] Report(IReadOnlyList<Sighting> seen, double uptime)
    {
        (long left, long right) = encoders.Counts;
        byte[] Packet(byte id) =>
            (id == Left ? left : right) is var count && id is Left or Right ? [id, (byte)(count >> 8), (byte)count] : [];
        byte[] body = [.. packets.SelectMany(Packet)], frame = [Header, (byte)body.Length, .. body];
        return [.. frame, (byte)-Total(frame)];
    }
}

namespace SetEst.Hil.Emulators;

/// <summary>A RoboClaw in packet serial mode at address 0x80.</summary>
internal sealed class RoboClaw(Encoders encoders) : Emulator
{
    private const byte Address = 0x80;
    private const double PacketTimeout = 0.01;
    private double addressedAt = double.NegativeInfinity;

    public override byte[] Hear(byte value, double uptime)
    {
        bool isCommand = uptime - addressedAt <= PacketTimeout && value != Address;
        addressedAt = value == Address ? uptime : double.NegativeInfinity;
        if (!isCommand)
        {
            return [];
        }

        (long first, long second) = encoders.Counts;
        byte[] data = value switch
        {
            78 => [.. BigEndian(first), .. BigEndian(second)],
            16 => [.. BigEndian(first), 0],
            17 => [.. BigEndian(second), 0],
            21 => Ascii("USB Roboclaw 2x7a v4.2.8\n\0"),
            _ => [],
        };
        if (data.Length == 0)
        {
            Complaint = $"command {value}, which does not read the encoders";
            return [];
        }

        int check = Crc([Address, value, .. data]);
        return [.. data, (byte)(check >> 8), (byte)check];
    }

    private static byte[] BigEndian(long count) => [(byte)(count >> 24), (byte)(count >> 16), (byte)(count >> 8), (byte)count];

    /// <summary>CRC-16/XMODEM, as long division of the message's bits.</summary>
    private static int Crc(byte[] message) => message.Concat(new byte[2])
        .SelectMany(value => Enumerable.Range(0, 8).Select(bit => (value >> (7 - bit)) & 1))
        .Aggregate(0, (rest, bit) => ((rest << 1) | bit) ^ (rest >= 0x8000 ? 0x11021 : 0));
}

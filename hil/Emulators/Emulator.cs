using System.Text;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Emulators;

/// <summary>A device's side of its byte protocol, from power-on. It knows nothing of ports or clocks.</summary>
internal abstract class Emulator
{
    /// <summary>Whether it now sends reports without being asked.</summary>
    public bool IsReporting { get; protected set; }

    /// <summary>Something it was told that a program which only listens must never say, such as a motor command.</summary>
    public string? Complaint { get; protected set; }

    /// <summary>Takes a byte from the host, and gives the answer that is then due.</summary>
    public virtual byte[] Hear(byte value, double uptime) => [];

    public virtual byte[] Report(IReadOnlyList<Sighting> seen, double uptime) => [];

    protected static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

    protected static byte Total(IEnumerable<byte> bytes) => unchecked((byte)bytes.Sum(value => value));
}

/// <summary>A device whose commands are text that ends in a carriage return.</summary>
internal abstract class TextEmulator : Emulator
{
    private readonly StringBuilder command = new();

    public override byte[] Hear(byte value, double uptime)
    {
        if (value != '\r')
        {
            command.Append((char)value, command.Length < 256 ? 1 : 0);
            return [];
        }

        string text = command.ToString();
        command.Clear();
        return Ascii(Obey(text));
    }

    protected abstract string Obey(string command);
}

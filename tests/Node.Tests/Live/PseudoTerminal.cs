using System.Runtime.InteropServices;
using System.Text;
using SetEst.Drivers.Serial;

namespace SetEst.Node.Tests.Live;

/// <summary>
/// The device's end of a serial cable. The node opens the other end through a link, as with udev's stable names.
/// </summary>
internal sealed class PseudoTerminal : IDisposable
{
    private readonly int master = Libc.Open("/dev/ptmx", Libc.ReadWriteWithoutWaiting);
    private readonly string link;

    public PseudoTerminal(string link)
    {
        this.link = link;
        byte[] name = new byte[64], settings = new byte[256];
        Assert.Equal(0, unlockpt(master) | ptsname_r(master, name, (nuint)name.Length) | tcgetattr(master, settings));
        cfmakeraw(settings);
        Assert.Equal(0, tcsetattr(master, 0, settings));
        File.CreateSymbolicLink(link, Encoding.ASCII.GetString(name).TrimEnd('\0'));
    }

    public void Write(ReadOnlySpan<byte> bytes) => Libc.Write(master, bytes, bytes.Length);

    /// <summary>What the node has sent, waiting a millisecond for it.</summary>
    public byte[] Read()
    {
        byte[] bytes = new byte[256];
        var request = new Libc.PollRequest(master, Libc.Readable);
        int count = Libc.Poll(ref request, 1, 1) > 0 ? (int)Libc.Read(master, bytes, bytes.Length) : 0;
        Thread.Sleep(count < 0 ? 1 : 0);
        return bytes[..Math.Max(0, count)];
    }

    public void Dispose()
    {
        File.Delete(link);
        Assert.Equal(0, Libc.Close(master));
    }

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, byte[] name, nuint length);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, byte[] settings);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    private static extern void cfmakeraw(byte[] settings);
}

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux.";
}

internal sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux.";
}

using System.Runtime.InteropServices;

namespace SetEst.Drivers.Serial;

/// <summary>
/// The few system calls that let a port be read without allocating. The constants are Linux's, on x64 and arm64.
/// </summary>
internal static partial class Libc
{
    public const int ReadWriteWithoutWaiting = 0x2 | 0x100 | 0x800 | 0x80000; // O_RDWR, O_NOCTTY, O_NONBLOCK, O_CLOEXEC
    public const short Readable = 0x1;
    public const int BothQueues = 2;
    public const int NotPermitted = 1, NoSuchFile = 2, Interrupted = 4, TryAgain = 11, AccessDenied = 13, Busy = 16;

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "isatty")]
    public static partial int IsTerminal(int descriptor);

    [LibraryImport("libc", EntryPoint = "tcflush")]
    public static partial int Flush(int descriptor, int queues);

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    public static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [StructLayout(LayoutKind.Sequential)]
    public record struct PollRequest(int Descriptor, short Wanted, short Returned = 0);
}

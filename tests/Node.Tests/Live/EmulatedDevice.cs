using System.Text;
using SetEst.Drivers.Devices;
using SetEst.Drivers.RoboClaw;

namespace SetEst.Node.Tests.Live;

/// <summary>
/// Speaks one serial protocol for a <see cref="CirclingRobot"/>, and fails on any request but the harmless ones.
/// </summary>
internal sealed class EmulatedDevice : IDisposable
{
    /// <summary>How many replies come before any delay sets in.</summary>
    public const int PromptReplies = 5;

    private readonly CancellationTokenSource stop = new();
    private readonly PseudoTerminal terminal;
    private readonly CirclingRobot robot;
    private readonly string driver;
    private readonly Task task;
    private bool streaming;
    private int requests;

    public EmulatedDevice(string driver, string link, CirclingRobot robot, NodeClock clock, double replyDelay = 0)
    {
        (this.driver, this.robot, terminal) = (driver, robot, new PseudoTerminal(link));
        streaming = driver is "linktrack" or "linktrack-aoa" or "ublox-aoa";
        task = Task.Factory.StartNew(() => Serve(clock, replyDelay), TaskCreationOptions.LongRunning);
    }

    public void Dispose()
    {
        stop.Cancel();
        task.Wait();
        terminal.Dispose();
        stop.Dispose();
    }

    private static byte[] BigEndian(long value, int size) =>
        [.. Enumerable.Range(1, size).Select(place => (byte)(value >> (8 * (size - place))))];

    private static byte[] LittleEndian(double value, int size) => [.. BigEndian((long)Math.Round(value), size).Reverse()];

    private void Serve(NodeClock clock, double replyDelay)
    {
        string[] allowed = driver switch
        {
            "arduino-bridge" => ["e\r"],
            "roboclaw" => ["\x80\x4e"],
            "create2" => ["\x80", "\x94\x02\x2b\x2c"],
            "dwm1001" => ["\r", "lec\r"],
            "ublox-aoa" => ["AT+UDFENABLE=1\r"],
            _ => [],
        };
        Queue<(double Due, byte[] Bytes)> replies = [];
        string received = "";
        for (double due = 0; !stop.IsCancellationRequested;)
        {
            received += Encoding.Latin1.GetString(terminal.Read());
            while (allowed.FirstOrDefault(request => received.StartsWith(request, StringComparison.Ordinal)) is { } request)
            {
                received = received[request.Length..];
                streaming = request == "lec\r" ? !streaming : streaming || request[0] == '\x94';
                byte[] answer = driver is "arduino-bridge" or "roboclaw" ? Frame(clock.Now) : [];
                replies.Enqueue((clock.Now + (++requests > PromptReplies ? replyDelay : 0), answer));
            }

            Assert.True(
                received.Length == 0 || allowed.Any(request => request.StartsWith(received, StringComparison.Ordinal)), received);
            while (replies.TryPeek(out (double Due, byte[]) reply) && reply.Due <= clock.Now)
            {
                terminal.Write(replies.Dequeue().Bytes);
            }

            if (streaming && clock.Now >= due)
            {
                due = clock.Now + (driver == "create2" ? 0.015 : 0.07);
                terminal.Write(Frame(clock.Now));
            }
        }
    }

    private byte[] Frame(double time)
    {
        (long left, long right) = robot.Ticks(time);
        List<(int Id, double Range, double Bearing)> seen = [.. robot.Sightings(time)];
        switch (driver)
        {
            case "arduino-bridge":
                return Encoding.ASCII.GetBytes($"{(int)left} {(int)right}\r\n");
            case "roboclaw":
                byte[] counts = [.. BigEndian(left, 4), .. BigEndian(right, 4)];
                return [.. counts, .. BigEndian(RoboClawParser.Crc(0, [0x80, 78, .. counts]), 2)];
            case "create2":
                byte[] packets = [19, 6, 43, .. BigEndian(left, 2), 44, .. BigEndian(right, 2)];
                return [.. packets, (byte)-packets.Sum(value => value)];
            case "dwm1001":
                IEnumerable<string> groups =
                    seen.Take(4).Select((one, slot) => $",AN{slot},{one.Id:X4},0.00,0.00,0.00,{one.Range:F2}");
                return Encoding.ASCII.GetBytes($"DIST,4{string.Concat(groups)}\r\n");
            case "ublox-aoa":
                return Encoding.ASCII.GetBytes(string.Concat(seen.Where(one => Math.Abs(one.Bearing) < 1.57).Select(one =>
                    $"\r\n+UUDF:{one.Id:X12},-42,{(int)Math.Round(one.Bearing * 180 / Math.PI)},0,-43,37,\"A\",\"\",1,2\r\n")));
            default:
                bool aoa = driver == "linktrack-aoa";
                byte[] records = [.. seen.SelectMany(one => (byte[])[1, (byte)one.Id, .. LittleEndian(1000 * one.Range, 3),
                    .. aoa ? LittleEndian(100 * double.RadiansToDegrees(one.Bearing), 6) : [0, 0]])];
                byte[] frame = [0x55, (byte)(aoa ? 7 : 5), .. LittleEndian(22 + records.Length, 2), .. new byte[16],
                    (byte)seen.Count, .. records];
                return [.. frame, (byte)frame.Sum(value => value)];
        }
    }
}

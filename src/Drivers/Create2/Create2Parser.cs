using System.Buffers.Binary;
using SetEst.Drivers.Devices;
using SetEst.Drivers.Serial;

namespace SetEst.Drivers.Create2;

/// <summary>The Open Interface's stream of packets 43 and 44, the two 16-bit wheel counters.</summary>
internal sealed class Create2Parser(IFrameSink sink) : FrameParser(sink, longestFrame: 64)
{
    public const double Period = 0.015;
    private const byte Start = 128, Stream = 148, Header = 19, LeftPacket = 43, RightPacket = 44;
    private const int FrameLength = 9;

    /// <summary>Start opens the interface in passive mode, in which the robot takes no drive commands.</summary>
    public static WakeStep[] WakeSteps => [new(0.1, [Start]), new(0.03, [Stream, 2, LeftPacket, RightPacket])];

    protected override int Take(ReadOnlySpan<byte> pending)
    {
        if (pending[0] != Header)
        {
            return Resynchronize(Fault.Garbage);
        }

        if (pending.Length < FrameLength)
        {
            return NeedMore;
        }

        if (pending[1] != FrameLength - 3 || pending[2] != LeftPacket || pending[5] != RightPacket)
        {
            return Resynchronize(Fault.Malformed);
        }

        if (Sum(pending[..FrameLength]) != 0)
        {
            return Resynchronize(Fault.Checksum);
        }

        Sink.OnCounts(
            BinaryPrimitives.ReadInt16BigEndian(pending[3..]), BinaryPrimitives.ReadInt16BigEndian(pending[6..]), ArrivalOf(0));
        return Synchronized(FrameLength);
    }
}

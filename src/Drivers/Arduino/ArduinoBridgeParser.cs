using SetEst.Drivers.Devices;
using SetEst.Drivers.Serial;

namespace SetEst.Drivers.Arduino;

/// <summary>The reply of ros_arduino_bridge's firmware to `e`: the left count, a space, the right count, CR LF.</summary>
internal sealed class ArduinoBridgeParser(IFrameSink sink) : LineParser(sink)
{
    public static ReadOnlySpan<byte> Request => "e\r"u8;

    protected override void TakeLine(ReadOnlySpan<byte> line, bool hadReturn)
    {
        // A CR that turned into a digit would pass as a count ten times as large, so the CR is required.
        var text = new TextCursor(line);
        if (text.Integer(int.MinValue, uint.MaxValue, out long left) && text.Skip(" "u8)
            && text.Integer(int.MinValue, uint.MaxValue, out long right) && text.AtEnd && hadReturn)
        {
            Sink.OnCounts(left, right, ArrivalOf(0));
        }
        else
        {
            bool unknownCommand = line.SequenceEqual("Invalid Command"u8);
            Sink.OnRefused(
                Fault.Malformed, unknownCommand ? "the firmware does not know `e`; build it with USE_BASE defined" : null);
        }
    }
}

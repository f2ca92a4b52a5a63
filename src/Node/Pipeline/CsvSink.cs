using System.Globalization;
using System.Text;
using SetEst.Estimator.Localization;

namespace SetEst.Node.Pipeline;

/// <summary>
/// Writes each enclosure's pose, box and zone verdicts as a row for a spreadsheet, to a stream that stays the caller's.
/// </summary>
internal sealed class CsvSink : IEnclosureSink
{
    private readonly Stream output;

    public CsvSink(Stream output, LocalizerSettings settings)
    {
        this.output = output;

        // The prefix keeps a name that starts with = or + from becoming a formula.
        IEnumerable<string> zones = settings.Zones.Select(
            zone => $",\"zone_{zone.Name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
        output.Write(Encoding.UTF8.GetBytes(
            $"time,x,y,heading,x_low,x_high,y_low,y_high,heading_low,heading_high,area,status{string.Concat(zones)}\n"));
    }

    public void Write(Enclosure enclosure)
    {
        (Pose pose, PoseBox box) = (enclosure.Pose, enclosure.Box);
        ReadOnlySpan<double> numbers =
        [
            enclosure.Time, pose.X, pose.Y, pose.Heading,
            box.X.Low, box.X.High, box.Y.Low, box.Y.High, box.Heading.Low, box.Heading.High, enclosure.Area,
        ];
        Span<byte> text = stackalloc byte[32];
        foreach (double number in numbers)
        {
            number.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
            output.Write(text[..length]);
            output.Write(","u8);
        }

        output.Write(EnclosureMessage.NameOf(enclosure.Status));
        foreach (ZoneVerdict verdict in enclosure.Zones)
        {
            output.Write(","u8);
            output.Write(EnclosureMessage.NameOf(verdict));
        }

        output.Write("\n"u8);
    }
}

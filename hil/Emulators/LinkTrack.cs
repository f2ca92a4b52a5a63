using System.Globalization;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Emulators;

/// <summary>A Nooploop LinkTrack that sends AOA_NodeFrame0, or without angles NodeFrame3 and NodeFrame2 in turn.</summary>
internal sealed class LinkTrack : Emulator
{
    private const byte Anchor = 1, Tag = 2, FirstPathLevel = 163, TotalLevel = 159;
    private const int Millivolts = 4950;
    private readonly bool withAngles;
    private bool longForm;

    public LinkTrack(bool withAngles) => (this.withAngles, IsReporting) = (withAngles, true);

    public override byte[] Report(IReadOnlyList<Sighting> seen, double uptime)
    {
        byte[] time = LittleEndian(uptime * 1000, 4);
        byte[] head = longForm ? [.. time, .. new byte[92], .. time, .. new byte[10]] : [.. time, .. new byte[8]];
        byte[] body =
            [Tag, 0, .. head, .. LittleEndian(Millivolts, 2), (byte)seen.Count, .. seen.SelectMany(one => Record(one, time))];
        byte[] frame = [0x55, (byte)(withAngles ? 7 : longForm ? 4 : 5), .. LittleEndian(body.Length + 5, 2), .. body];
        longForm = !withAngles && !longForm;
        return [.. frame, Total(frame)];
    }

    private static byte[] LittleEndian(double value, int size) =>
        [.. Enumerable.Range(0, size).Select(place => (byte)((long)Math.Round(value) >> (8 * place)))];

    private byte[] Record(Sighting sighting, byte[] time)
    {
        byte[] start =
            [Anchor, byte.Parse(sighting.Beacon.Id, CultureInfo.InvariantCulture), .. LittleEndian(sighting.Range * 1000, 3)];
        double centidegrees = double.RadiansToDegrees(sighting.Bearing) * 100;
        return withAngles ? [.. start, .. LittleEndian(centidegrees, 2), FirstPathLevel, TotalLevel, 0, 0]
            : longForm ? [.. start, FirstPathLevel, TotalLevel, .. time, 0, 0]
            : [.. start, FirstPathLevel, TotalLevel];
    }
}

using System.Text;
using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;
using SetEst.Estimator.Sets;

namespace SetEst.Node.Pipeline;

/// <summary>The layout of the enclosure message, in files and on the wire. Writing one allocates nothing.</summary>
internal sealed class EnclosureMessage(LocalizerSettings settings)
{
    public const int Version = 1;

    private readonly byte[][] zones = [.. settings.Zones.Select(zone => Encoding.UTF8.GetBytes(zone.Name))];
    private readonly byte[][] sensors = [.. settings.Sensors.Select(sensor => Encoding.UTF8.GetBytes(sensor.Name))];
    private readonly byte[][] beacons = [.. settings.Beacons.Select(beacon => Encoding.UTF8.GetBytes(beacon.Id))];

    public static ReadOnlySpan<byte> NameOf(EnclosureStatus status) => status switch
    {
        EnclosureStatus.Ok => "ok"u8,
        EnclosureStatus.Degraded => "degraded"u8,
        _ => "restarted"u8,
    };

    public static ReadOnlySpan<byte> NameOf(ZoneVerdict verdict) => verdict switch
    {
        ZoneVerdict.Outside => "outside"u8,
        ZoneVerdict.Inside => "inside"u8,
        _ => "undecided"u8,
    };

    public void Write<TWriter>(ref TWriter writer, Enclosure enclosure)
        where TWriter : IMessageWriter, allows ref struct
    {
        bool restarted = enclosure.Status == EnclosureStatus.Restarted;
        writer.BeginMap(8 + (zones.Length > 0 ? 1 : 0) + (restarted ? 1 : 0));
        writer.Key("version"u8);
        writer.Integer(Version);
        writer.Key("sequence"u8);
        writer.Integer(enclosure.Sequence);
        writer.Key("time"u8);
        writer.Number(enclosure.Time);
        writer.Key("status"u8);
        writer.Text(NameOf(enclosure.Status));
        WritePose(ref writer, enclosure.Pose);
        WriteBox(ref writer, enclosure.Box);
        WriteFootprint(ref writer, enclosure.Footprint);
        WriteSet(ref writer, enclosure.Set);
        if (zones.Length > 0)
        {
            WriteZones(ref writer, enclosure.Zones);
        }

        if (restarted)
        {
            WriteContradiction(ref writer, enclosure.Readings);
        }

        writer.EndMap();
    }

    private static void WritePose<TWriter>(ref TWriter writer, Pose pose)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.Key("pose"u8);
        writer.BeginMap(3);
        writer.Key("x"u8);
        writer.Number(pose.X);
        writer.Key("y"u8);
        writer.Number(pose.Y);
        writer.Key("heading"u8);
        writer.Number(pose.Heading);
        writer.EndMap();
    }

    private static void WriteBox<TWriter>(ref TWriter writer, PoseBox box)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.Key("box"u8);
        writer.BeginMap(3);
        writer.Key("x"u8);
        WriteNumbers(ref writer, [box.X.Low, box.X.High]);
        writer.Key("y"u8);
        WriteNumbers(ref writer, [box.Y.Low, box.Y.High]);
        writer.Key("heading"u8);
        WriteNumbers(ref writer, [box.Heading.Low, box.Heading.High]);
        writer.EndMap();
    }

    private static void WriteFootprint<TWriter>(ref TWriter writer, ReadOnlySpan<Point> corners)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.Key("footprint"u8);
        writer.BeginArray(corners.Length);
        foreach (Point corner in corners)
        {
            WriteNumbers(ref writer, [corner.X, corner.Y]);
        }

        writer.EndArray();
    }

    private static void WriteSet<TWriter>(ref TWriter writer, ConstrainedZonotope set)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.Key("set"u8);
        writer.BeginMap(4);
        writer.Key("c"u8);
        WriteNumbers(ref writer, set.Center);
        writer.Key("G"u8);
        writer.BeginArray(set.Dimension);
        for (int row = 0; row < set.Dimension; row++)
        {
            WriteNumbers(ref writer, set.GeneratorRow(row));
        }

        writer.EndArray();
        writer.Key("A"u8);
        writer.BeginArray(set.ConstraintCount);
        for (int row = 0; row < set.ConstraintCount; row++)
        {
            WriteNumbers(ref writer, set.ConstraintRow(row));
        }

        writer.EndArray();
        writer.Key("b"u8);
        WriteNumbers(ref writer, set.RightHandSide);
        writer.EndMap();
    }

    private static void WriteNumbers<TWriter>(ref TWriter writer, scoped ReadOnlySpan<double> numbers)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.BeginArray(numbers.Length);
        foreach (double number in numbers)
        {
            writer.Number(number);
        }

        writer.EndArray();
    }

    private void WriteZones<TWriter>(ref TWriter writer, ReadOnlySpan<ZoneVerdict> verdicts)
        where TWriter : IMessageWriter, allows ref struct
    {
        writer.Key("zones"u8);
        writer.BeginMap(zones.Length);
        for (int zone = 0; zone < zones.Length; zone++)
        {
            writer.Key(zones[zone]);
            writer.Text(NameOf(verdicts[zone]));
        }

        writer.EndMap();
    }

    private void WriteContradiction<TWriter>(ref TWriter writer, ReadOnlySpan<ReadingOutcome> readings)
        where TWriter : IMessageWriter, allows ref struct
    {
        int count = 0;
        foreach (ReadingOutcome reading in readings)
        {
            count += reading.Verdict == ReadingVerdict.Contradictory ? 1 : 0;
        }

        writer.Key("contradiction"u8);
        writer.BeginArray(count);
        foreach (ReadingOutcome reading in readings)
        {
            if (reading.Verdict == ReadingVerdict.Contradictory)
            {
                writer.BeginMap(2);
                writer.Key("sensor"u8);
                writer.Text(sensors[reading.Sensor]);
                writer.Key("beacon"u8);
                writer.Text(beacons[reading.Beacon]);
                writer.EndMap();
            }
        }

        writer.EndArray();
    }
}

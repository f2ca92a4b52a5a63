using System.Text.Json;
using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Node.Viewer;

/// <summary>The parts that the pages' data share. Coordinates have four decimals, and what is not finite is null.</summary>
internal static class PageJson
{
    private const double Scale = 1e4;

    public static void WriteRounded(this Utf8JsonWriter json, params ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            json.WriteFinite(Math.Round(value * Scale) / Scale);
        }

        json.WriteEndArray();
    }

    public static void WriteOutward(this Utf8JsonWriter json, Interval range) =>
        json.WriteRounded(Math.Floor(range.Low * Scale) / Scale, Math.Ceiling(range.High * Scale) / Scale);

    public static void WriteFinite(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteList<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    public static void WriteSummary(
        this Utf8JsonWriter json, IEnumerable<(string Label, string Text)> lines, IEnumerable<string> warnings)
    {
        json.WriteList("warnings", warnings.Distinct(), json.WriteStringValue);
        json.WriteList("summary", lines, line =>
        {
            json.WriteStartArray();
            json.WriteStringValue(line.Label);
            json.WriteStringValue(line.Text);
            json.WriteEndArray();
        });
    }

    /// <summary>All that stands still: the `Scene` of Page/types.js.</summary>
    public static void WriteScene(this Utf8JsonWriter json, LocalizerSettings settings)
    {
        json.WriteStartObject("scene");
        json.WriteList("area", [settings.AreaX, settings.AreaY], json.WriteOutward);
        json.WriteNumber("radius", settings.RobotRadius);
        json.WriteList("beacons", settings.Beacons, beacon => json.WritePlace(beacon.Id, beacon.X, beacon.Y));
        json.WriteList("sensors", settings.Sensors, sensor => json.WritePlace(sensor.Name, sensor.Mount.X, sensor.Mount.Y));
        json.WriteList("zones", settings.Zones, zone =>
        {
            json.WriteStartObject();
            json.WriteString("name", zone.Name);
            json.WriteList("corners", zone.Corners, corner => json.WriteRounded(corner.X, corner.Y));
            json.WriteEndObject();
        });
        json.WriteEndObject();
    }

    private static void WritePlace(this Utf8JsonWriter json, string name, double x, double y)
    {
        json.WriteStartObject();
        json.WriteString("name", name);
        json.WritePropertyName("at");
        json.WriteRounded(x, y);
        json.WriteEndObject();
    }
}

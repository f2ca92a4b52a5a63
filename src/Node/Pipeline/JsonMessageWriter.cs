using System.Text.Json;

namespace SetEst.Node.Pipeline;

/// <summary>Writes a message as JSON. A number gets the shortest text that reads back as the same double.</summary>
internal readonly struct JsonMessageWriter(Utf8JsonWriter json) : IMessageWriter
{
    public void BeginMap(int count) => json.WriteStartObject();

    public void EndMap() => json.WriteEndObject();

    public void BeginArray(int count) => json.WriteStartArray();

    public void EndArray() => json.WriteEndArray();

    public void Key(ReadOnlySpan<byte> utf8) => json.WritePropertyName(utf8);

    public void Text(ReadOnlySpan<byte> utf8) => json.WriteStringValue(utf8);

    public void Number(double value) => json.WriteNumberValue(value);

    public void Integer(long value) => json.WriteNumberValue(value);
}

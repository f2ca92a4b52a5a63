using System.Buffers;
using System.Text.Json;
using SetEst.Estimator.Localization;

namespace SetEst.Node.Pipeline;

/// <summary>Writes each enclosure as one line of JSON, to a stream that stays the caller's.</summary>
internal sealed class JsonLinesSink : IEnclosureSink, IDisposable
{
    private readonly ArrayBufferWriter<byte> line = new(1 << 16);
    private readonly Stream output;
    private readonly EnclosureMessage message;
    private readonly Utf8JsonWriter json;

    public JsonLinesSink(Stream output, LocalizerSettings settings)
    {
        this.output = output;
        message = new EnclosureMessage(settings);
        json = new Utf8JsonWriter(line, new JsonWriterOptions { SkipValidation = true });
    }

    public void Write(Enclosure enclosure)
    {
        line.ResetWrittenCount();
        json.Reset();
        var writer = new JsonMessageWriter(json);
        message.Write(ref writer, enclosure);
        json.Flush();
        line.Write("\n"u8);
        output.Write(line.WrittenSpan);
    }

    public void Dispose() => json.Dispose();
}

using System.Buffers;
using SetEst.Estimator.Localization;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Messaging;

/// <summary>Encodes each enclosure once, for the wire and the recording alike.</summary>
internal sealed class EnclosureEncoder(LocalizerSettings settings, params IMessageOutlet[] outlets) : IEnclosureSink
{
    private readonly EnclosureMessage message = new(settings);

    // Nine bytes for each number of the largest set, and room for the rest.
    private readonly ArrayBufferWriter<byte> buffer =
        new((9 * (settings.Budget.Constraints + 4) * settings.Budget.Generators) + (1 << 16));

    public void Write(Enclosure enclosure)
    {
        var writer = new PackWriter(buffer);
        message.Write(ref writer, enclosure);
        ReadOnlySpan<byte> bytes = writer.Finish();
        foreach (IMessageOutlet outlet in outlets)
        {
            outlet.Send(Topic.Enclosure, bytes);
        }
    }
}

using System.Buffers;
using MessagePack;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Messaging;

/// <summary>Writes one message as MessagePack, in place of what a buffer held. Numbers are always 64-bit floats.</summary>
internal ref struct PackWriter : IMessageWriter
{
    private readonly ArrayBufferWriter<byte> buffer;
    private MessagePackWriter writer;

    public PackWriter(ArrayBufferWriter<byte> buffer)
    {
        buffer.ResetWrittenCount();
        this.buffer = buffer;
        writer = new MessagePackWriter(buffer);
    }

    public void BeginMap(int count) => writer.WriteMapHeader(count);

    public readonly void EndMap()
    {
    }

    public void BeginArray(int count) => writer.WriteArrayHeader(count);

    public readonly void EndArray()
    {
    }

    public void Key(ReadOnlySpan<byte> utf8) => writer.WriteString(utf8);

    public void Text(ReadOnlySpan<byte> utf8) => writer.WriteString(utf8);

    public void Number(double value) => writer.Write(value);

    public void Integer(long value) => writer.Write(value);

    public void Flag(bool value) => writer.Write(value);

    /// <summary>The message, valid until the buffer is used again.</summary>
    public ReadOnlySpan<byte> Finish()
    {
        writer.Flush();
        return buffer.WrittenSpan;
    }
}

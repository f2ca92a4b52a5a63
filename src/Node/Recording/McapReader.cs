using System.Buffers.Binary;
using System.IO.Hashing;

namespace SetEst.Node.Recording;

/// <summary>Reads an MCAP file's records front to back, those inside chunks included, up to its end or its first flaw.</summary>
internal sealed class McapReader(Stream input)
{
    private const int LargestRecord = 1 << 28;
    private byte[] buffer = new byte[1 << 16];

    /// <summary>After the records have been read: why they ended early, or null if the file is whole.</summary>
    public string? Flaw { get; private set; }

    /// <summary>Each record's content is valid until the next is asked for.</summary>
    /// <exception cref="InvalidDataException">The file is not MCAP, or is compressed.</exception>
    public IEnumerable<(Opcode Opcode, ReadOnlyMemory<byte> Content)> Records()
    {
        if (!Fill(McapBuffer.Magic.Length) || !buffer.AsSpan().StartsWith(McapBuffer.Magic))
        {
            throw new InvalidDataException("it is not an MCAP file");
        }

        while (Next() is var (opcode, content) && opcode != Opcode.DataEnd)
        {
            if (opcode != Opcode.Chunk)
            {
                yield return (opcode, content);
                continue;
            }

            for (var records = new McapCursor(content); !records.Rest.IsEmpty;)
            {
                yield return ((Opcode)records.Bytes(1).Span[0], records.Bytes(records.UInt64()));
            }
        }
    }

    /// <summary>A chunk's records, or null if they fail its CRC.</summary>
    private static ReadOnlyMemory<byte>? Unpack(ReadOnlyMemory<byte> chunk)
    {
        const int CrcOffset = 24, PlainHeaderSize = 40;
        if (chunk.Length < PlainHeaderSize)
        {
            return null;
        }

        var fields = new McapCursor(chunk[CrcOffset..]);
        uint crc = fields.UInt32(), nameLength = fields.UInt32();
        if (fields.Rest.Span.StartsWith("zstd"u8) || fields.Rest.Span.StartsWith("lz4"u8))
        {
            throw new InvalidDataException("it is compressed; undo that with `mcap decompress`");
        }

        bool intact =
            nameLength == 0 && fields.UInt64() == fields.Rest.Length && (crc == 0 || crc == Crc32.HashToUInt32(fields.Rest.Span));
        return intact ? fields.Rest : (ReadOnlyMemory<byte>?)null;
    }

    private (Opcode, ReadOnlyMemory<byte>)? Next()
    {
        long start = input.Position;
        Flaw = $"it was cut short at byte {start}";
        if (!Fill(McapBuffer.RecordHeaderSize))
        {
            return null;
        }

        (var opcode, long length) = ((Opcode)buffer[0], BinaryPrimitives.ReadInt64LittleEndian(buffer.AsSpan(1)));
        if (opcode == 0 || length is < 0 or > LargestRecord || length > input.Length - input.Position || !Fill((int)length))
        {
            return null;
        }

        ReadOnlyMemory<byte> content = buffer.AsMemory(0, (int)length);
        ReadOnlyMemory<byte>? intact = opcode switch
        {
            Opcode.Chunk => Unpack(content),
            Opcode.Attachment when length < 4 || !HasItsCrc(content.Span) => (ReadOnlyMemory<byte>?)null,
            _ => content,
        };
        Flaw = intact is null ? $"it is damaged from byte {start}" : null;
        return intact is { } checkedContent ? (opcode, checkedContent) : null;

        static bool HasItsCrc(ReadOnlySpan<byte> record) =>
            BinaryPrimitives.ReadUInt32LittleEndian(record[^4..]) is var crc
                && (crc == 0 || crc == Crc32.HashToUInt32(record[..^4]));
    }

    private bool Fill(int count)
    {
        buffer = count > buffer.Length ? new byte[count + (count / 4)] : buffer;
        return input.ReadAtLeast(buffer.AsSpan(0, count), count, throwOnEndOfStream: false) == count;
    }
}

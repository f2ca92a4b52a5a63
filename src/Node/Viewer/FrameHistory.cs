using System.Diagnostics;
using System.Text.Json;

namespace SetEst.Node.Viewer;

/// <summary>The latest frames, numbered from 1, in reused buffers. Any thread but the estimator's may call.</summary>
internal sealed class FrameHistory(int capacity)
{
    private readonly (byte[]? Buffer, int Length)[] slots = new (byte[]?, int)[capacity];
    private readonly Lock gate = new();
    private long count;
    private long latestArrival = Stopwatch.GetTimestamp();

    public void Add(ReadOnlySpan<byte> frame)
    {
        lock (gate)
        {
            ref (byte[]? Buffer, int Length) slot = ref slots[count++ % capacity];
            slot = (slot.Buffer?.Length >= frame.Length ? slot.Buffer : new byte[frame.Length + 256], frame.Length);
            frame.CopyTo(slot.Buffer);
            latestArrival = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>Writes the frames that follow a number, if they are still here, and the last one's number and age.</summary>
    public void WriteAfter(Utf8JsonWriter json, long number)
    {
        lock (gate)
        {
            json.WriteNumber("latest", count);
            json.WriteNumber("age", Stopwatch.GetElapsedTime(latestArrival).TotalSeconds);
            json.WriteStartArray("frames");
            for (long index = Math.Max(number, count - capacity); index < count; index++)
            {
                (byte[]? buffer, int length) = slots[index % capacity];
                json.WriteRawValue(buffer.AsSpan(0, length), skipInputValidation: true);
            }

            json.WriteEndArray();
        }
    }
}

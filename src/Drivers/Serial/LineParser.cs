namespace SetEst.Drivers.Serial;

/// <summary>A parser of text lines that end in LF, with or without a CR before it.</summary>
internal abstract class LineParser(IFrameSink sink) : FrameParser(sink, longestFrame: 1024)
{
    protected sealed override int Take(ReadOnlySpan<byte> pending)
    {
        int end = pending.IndexOf((byte)'\n');
        if (end < 0)
        {
            return NeedMore;
        }

        ReadOnlySpan<byte> line = pending[..end];
        bool hasReturn = line.EndsWith((byte)'\r');
        if (line.Length > (hasReturn ? 1 : 0))
        {
            TakeLine(hasReturn ? line[..^1] : line, hasReturn);
        }

        return Synchronized(end + 1);
    }

    /// <summary>Handles a line that is not empty.</summary>
    protected abstract void TakeLine(ReadOnlySpan<byte> line, bool hadReturn);
}

namespace SetEst.Node.Pipeline;

/// <summary>The values that JSON and MessagePack share, so that a message's layout is written once for both.</summary>
internal interface IMessageWriter
{
    void BeginMap(int count);

    void EndMap();

    void BeginArray(int count);

    void EndArray();

    void Key(ReadOnlySpan<byte> utf8);

    void Text(ReadOnlySpan<byte> utf8);

    void Number(double value);

    void Integer(long value);
}

namespace SetEst.Node.Pipeline;

/// <summary>Owns the sinks of a run while options add them one by one, and disposes of them however the run ends.</summary>
internal sealed class SinkList : IDisposable
{
    private readonly List<IEnclosureSink> sinks = [];

    public IReadOnlyList<IEnclosureSink> All => sinks;

    public TSink Add<TSink>(TSink sink)
        where TSink : IEnclosureSink
    {
        sinks.Add(sink);
        return sink;
    }

    public void Dispose()
    {
        foreach (IDisposable sink in sinks.OfType<IDisposable>().Reverse())
        {
            sink.Dispose();
        }
    }
}

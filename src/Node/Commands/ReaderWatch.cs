using SetEst.Estimator.Localization;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Commands;

/// <summary>Ends a replay that nobody reads any more, as in <c>setest replay LOG --out - | head</c>.</summary>
internal sealed class ReaderWatch(Terminal terminal) : IEnclosureSink
{
    public void Write(Enclosure enclosure)
    {
        if (terminal.IsOutputClosed())
        {
            throw new OutputClosedException();
        }
    }
}

/// <summary>The reader has all that it wanted, which is no failure.</summary>
internal sealed class OutputClosedException : Exception;

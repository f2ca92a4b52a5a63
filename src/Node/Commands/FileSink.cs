using SetEst.Estimator.Localization;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Commands;

/// <summary>
/// The enclosures for <c>--out</c>, in the format that the file's name asks for. The file appears when the run is complete.
/// </summary>
internal sealed class FileSink : IEnclosureSink, IDisposable
{
    private readonly OutputFile file;
    private readonly IEnclosureSink format;

    public FileSink(string path, IEnumerable<string> inputs, LocalizerSettings settings, Terminal terminal)
    {
        file = OutputFile.Create(path, inputs, terminal);
        format = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
            ? new CsvSink(file.Stream, settings)
            : new JsonLinesSink(file.Stream, settings);
    }

    public void Write(Enclosure enclosure) => format.Write(enclosure);

    public void Complete() => file.Commit();

    public void Dispose()
    {
        (format as IDisposable)?.Dispose();
        file.Dispose();
    }
}

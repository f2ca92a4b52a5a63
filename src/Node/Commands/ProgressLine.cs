using System.Diagnostics;
using SetEst.Estimator.Localization;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Commands;

/// <summary>One line on a terminal that is redrawn as a replay goes on, and wiped at its end.</summary>
internal sealed class ProgressLine(TextWriter terminal, Func<double> progress) : IEnclosureSink, IDisposable
{
    private const int BarWidth = 24;
    private const string Wipe = "\r\u001b[K";
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.1);
    private long? drawn;

    public void Write(Enclosure enclosure)
    {
        if (drawn is long before && Stopwatch.GetElapsedTime(before) < Interval)
        {
            return;
        }

        drawn = Stopwatch.GetTimestamp();
        double share = Math.Clamp(progress(), 0, 1);
        string bar = new('#', (int)(share * BarWidth));
        terminal.Write(
            $"{Wipe}[{bar,-BarWidth}] {100 * share,3:F0} %  {enclosure.Sequence + 1} enclosures, {enclosure.Area:G3} m²");
    }

    public void Complete() => Dispose();

    public void Dispose()
    {
        terminal.Write(drawn is null ? "" : Wipe);
        drawn = null;
    }
}

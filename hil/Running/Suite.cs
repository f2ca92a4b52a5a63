using System.Diagnostics;
using System.Runtime.ExceptionServices;
using SetEst.Hil.Scenarios;
using SetEst.Hil.Scoring;

namespace SetEst.Hil.Running;

/// <summary>Runs scenarios side by side, each in a folder of its own that is kept only if it fails.</summary>
/// <param name="play">Runs a scenario in a folder.</param>
/// <param name="progress">Is told of each verdict as it comes.</param>
internal sealed class Suite(Func<Scenario, string, Result> play, TextWriter progress)
{
    private const int MostAttempts = 3;

    public Result[] Run(IReadOnlyList<Scenario> scenarios, int jobs)
    {
        var results = new Result[scenarios.Count];
        int taken = -1;
        void Work()
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < results.Length;)
            {
                results[index] = Run(scenarios[index]);
            }
        }

        try
        {
            Task.WaitAll(
                [.. Enumerable.Range(0, jobs).Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning))]);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return results;
    }

    /// <summary>
    /// A failure that the rig's own lateness may have caused is no verdict, so the scenario is run again. It never passes.
    /// </summary>
    private Result Run(Scenario scenario)
    {
        for (int attempt = 1; ; attempt++)
        {
            long began = Stopwatch.GetTimestamp();
            DirectoryInfo folder = Directory.CreateTempSubdirectory("setest-hil-");
            bool keep = false;
            try
            {
                Result result = play(scenario, folder.FullName) with { Seconds = Stopwatch.GetElapsedTime(began).TotalSeconds };
                result.Figures["attempts"] = attempt;
                keep = result.Failed;
                File.WriteAllText(Path.Combine(folder.FullName, "node.log"), result.NodeLog);
                if (result is { Failed: true, RigWasLate: true } && attempt < MostAttempts)
                {
                    progress.WriteLine(ResultTable.Printable(
                        $"{scenario.Name}: the rig sent a frame late, then {result.Failures[0]}; "
                        + $"its files are in {folder.FullName}; again"));
                    continue;
                }

                progress.WriteLine(
                    ResultTable.Printable($"{scenario.Name} {ResultTable.VerdictOf(result)} in {result.Seconds:F0} s"));
                string[] excuse = result.RigWasLate ? ["the rig itself was late just before, in each attempt"] : [];
                return keep
                    ? result with { Failures = [.. result.Failures, .. excuse, $"its files are in {folder.FullName}"] }
                    : result;
            }
            finally
            {
                if (!keep)
                {
                    folder.Delete(recursive: true);
                }
            }
        }
    }
}

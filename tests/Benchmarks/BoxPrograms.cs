using System.Diagnostics;
using SetEst.Estimator.Localization;
using SetEst.Estimator.Simplex;

namespace SetEst.Benchmarks;

/// <summary>The six linear programs of the bounding box of each published set, for GLPK and for our simplex.</summary>
internal sealed class BoxPrograms
{
    private const int Runs = 5;
    private const int MostSets = 300;

    private readonly List<(double[] Row, double Side)[]> sets = [];

    public BoxPrograms(Workload workload)
    {
        workload.Play((enclosure, _, _) => sets.Add([.. Enumerable.Range(0, enclosure.Set.ConstraintCount)
            .Select(row => (enclosure.Set.ConstraintRow(row).ToArray(), enclosure.Set.RightHandSide[row]))]));
        int stride = (sets.Count / MostSets) + 1;
        sets = [.. sets.Where((_, index) => index % stride == 0)];
    }

    public double MedianConstraints => new Sample(sets.Select(set => (double)set.Length)).Median;

    /// <summary>
    /// Median microseconds, cold and with certificates. Each row's slack generator becomes the row's two bounds.
    /// </summary>
    public double Ours() => new Sample(sets.Select(set => SolveOurs(set, new double[6]))).Median;

    /// <summary>
    /// Median microseconds at the best of GLPK's methods, pricings and starts, without building the problem. Throws if an answer
    /// differs from ours. With <paramref name="dropsSlacks"/>, GLPK gets the same three-variable form as our simplex.
    /// </summary>
    public double Glpk(bool dropsSlacks) => Enumerable.Range(0, 8).Min(choice => new Sample(sets.Select(set =>
        SolveWithGlpk(set, dropsSlacks, Benchmarks.Glpk.Settings(isDual: (choice & 1) > 0, isTextbook: (choice & 2) > 0),
            isWarm: choice < 4))).Median);

    private static double SolveOurs((double[] Row, double Side)[] set, double[] answers)
    {
        var simplex = new DualSimplex(3, set.Length, Budget.Default.Pivots, slots: 6);
        double[][] directions = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
        return Enumerable.Range(0, Runs).Min(_ =>
        {
            simplex.Reset(3);
            foreach ((int index, (double[] row, double side)) in set.Index())
            {
                simplex.Program.AddRow(row.AsSpan(0, 3), side - row[3 + index], side + row[3 + index]);
            }

            long start = Stopwatch.GetTimestamp();
            for (int program = 0; program < 6; program++)
            {
                answers[program] = simplex.Maximize(directions[program], program);
            }

            return Workload.MicrosecondsSince(start);
        });
    }

    private static double SolveWithGlpk((double[] Row, double Side)[] set, bool dropsSlacks, int[] settings, bool isWarm)
    {
        using var problem = new Glpk(dropsSlacks ? 3 : 3 + set.Length, set.Length);
        foreach ((int index, (double[] row, double side)) in set.Index())
        {
            double slack = dropsSlacks ? row[3 + index] : 0;
            problem.SetRow(index, dropsSlacks ? row[..3] : row, side - slack, side + slack);
        }

        double[] ours = new double[6], theirs = new double[6];
        SolveOurs(set, ours);
        double time = Enumerable.Range(0, Runs).Min(_ =>
        {
            long start = Stopwatch.GetTimestamp();
            foreach (int program in (ReadOnlySpan<int>)[0, 2, 4, 1, 3, 5])
            {
                if (!isWarm || program == 0)
                {
                    problem.ForgetBasis();
                }

                theirs[program] = problem.Maximize(program / 2, program % 2 == 0 ? 1 : -1, settings);
            }

            return Workload.MicrosecondsSince(start);
        });
        return ours.Zip(theirs).All(pair => Math.Abs(pair.First - pair.Second) < 1e-5)
            ? time
            : throw new InvalidOperationException(
                $"GLPK found {string.Join(", ", theirs)} where we found {string.Join(", ", ours)}.");
    }
}

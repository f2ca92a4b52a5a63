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
    /// Median microseconds for both solvers, timed in turn on each set and without building the problem. GLPK gets the best of
    /// its methods, pricings and starts; ours starts cold and certifies. Throws if their answers differ.
    /// </summary>
    /// <param name="dropsSlacks">Whether GLPK, like our simplex, gets each slack generator as its row's two bounds.</param>
    public (double Ours, double Glpk) Compare(bool dropsSlacks) => Enumerable.Range(0, 8).Select(choice =>
    {
        int[] settings = Glpk.Settings(isDual: (choice & 1) > 0, isTextbook: (choice & 2) > 0);
        var (ours, theirs) = (new List<double>(), new List<double>());
        foreach ((double[] Row, double Side)[] set in sets)
        {
            double[] answers = new double[6];
            ours.Add(SolveOurs(set, answers));
            theirs.Add(SolveWithGlpk(set, dropsSlacks, settings, isWarm: choice < 4, answers));
        }

        return (Ours: new Sample(ours).Median, Glpk: new Sample(theirs).Median);
    }).MinBy(times => times.Glpk / times.Ours);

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

    private static double SolveWithGlpk(
        (double[] Row, double Side)[] set, bool dropsSlacks, int[] settings, bool isWarm, double[] ours)
    {
        using var problem = new Glpk(dropsSlacks ? 3 : 3 + set.Length, set.Length);
        foreach ((int index, (double[] row, double side)) in set.Index())
        {
            double slack = dropsSlacks ? row[3 + index] : 0;
            problem.SetRow(index, dropsSlacks ? row[..3] : row, side - slack, side + slack);
        }

        double[] theirs = new double[6];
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

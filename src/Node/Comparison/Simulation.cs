using SetEst.Estimator.Methods;
using SetEst.Estimator.Numerics;

namespace SetEst.Node.Comparison;

/// <summary>One step of a simulated run.</summary>
/// <param name="Allowed">The box that the measurement and its error bounds leave for the observation.</param>
/// <param name="Feasible">
/// The true state, then ends of other trajectories that keep every bound and explain every measurement.
/// </param>
internal sealed record Moment(Interval[] Allowed, double[][] Feasible)
{
    public double[] Truth => Feasible[0];
}

/// <summary>Seeded runs of an example, by point values alone.</summary>
internal sealed class Simulation(Example example, int seed, int samples)
{
    private const int TriesPerSample = 200;

    // Draws stay this share inside their bounds, so that the simulation's own rounding cannot break them.
    private const double Inset = 1e-9;

    // Separate streams, so that the true run does not depend on the number of samples.
    private readonly Random truthRandom = new(seed);
    private readonly Random sampleRandom = new(int.MaxValue - seed);
    private readonly ModelFunction advance = ModelFunction.ForTransition(example, example.Start.Length, example.Noise.Length);
    private readonly ModelFunction observe = ModelFunction.ForObservation(example, example.Start.Length, example.Error.Length);
    private readonly double[] outputs = new double[example.Error.Length];
    private Moment? last;

    public Moment Next()
    {
        double[] truth = last is null ? example.Start : Advance(last.Truth, truthRandom.NextDouble);
        observe.Evaluate(truth, outputs);
        Interval[] allowed =
            [.. example.Error.Select((error, index) => outputs[index] + Draw(error, truthRandom.NextDouble()) - error)];
        List<double[]> feasible = [truth];
        for (int attempt = 0; attempt < TriesPerSample * samples && feasible.Count <= samples; attempt++)
        {
            double[] state = last is null
                ? DrawInitial()
                : Advance(last.Feasible[sampleRandom.Next(last.Feasible.Length)], Share);
            if (Explains(state, allowed))
            {
                feasible.Add(state);
            }
        }

        return last = new Moment(allowed, [.. feasible]);
    }

    private static double Draw(Interval range, double share) =>
        double.Lerp(range.Low, range.High, Math.Clamp(share, Inset, 1 - Inset));

    /// <summary>A third of the draws land on an end of their range, where a wrong enclosure would show first.</summary>
    private double Share() => (1.5 * sampleRandom.NextDouble()) - 0.25;

    private double[] DrawInitial()
    {
        double[] state = [.. example.Initial.Center];
        for (int generator = 0; generator < example.Initial.GeneratorCount; generator++)
        {
            double factor = Draw(Interval.Symmetric(1), Share());
            for (int coordinate = 0; coordinate < state.Length; coordinate++)
            {
                state[coordinate] += factor * example.Initial.GeneratorRow(coordinate)[generator];
            }
        }

        return state;
    }

    private double[] Advance(double[] state, Func<double> share)
    {
        double[] next = new double[state.Length];
        advance.Evaluate([.. state, .. example.Noise.Select(range => Draw(range, share()))], next);
        return next;
    }

    private bool Explains(double[] state, Interval[] allowed)
    {
        observe.Evaluate(state, outputs);
        return allowed.Index().All(side => side.Item.Widen(-Inset * side.Item.Width).Contains(outputs[side.Index]));
    }
}

using SetEst.Estimator.Methods;
using SetEst.Estimator.Numerics;
using SetEst.Estimator.Sets;

namespace SetEst.Node.Comparison;

/// <summary>One of the paper's two systems, with its stated noise. A measurement is the observation plus an error.</summary>
internal abstract class Example : ITransition, IObservation
{
    public static IReadOnlyList<Example> All { get; } = [new FirstExample(), new UnicycleExample()];

    public abstract string Name { get; }

    public abstract string Title { get; }

    /// <summary>The names of the first two states, which the figure shows.</summary>
    public abstract (string Across, string Up) Axes { get; }

    /// <summary>A zonotope that holds <see cref="Start"/>.</summary>
    public abstract ConstrainedZonotope Initial { get; }

    public abstract double[] Start { get; }

    public abstract Interval[] Noise { get; }

    public abstract Interval[] Error { get; }

    public abstract void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T>;

    public abstract void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T>;
}

/// <summary>Example I. The paper gives no true start; this is the one in a co-author's public code.</summary>
internal class FirstExample : Example
{
    public override string Name => "example1";

    public override string Title => "Example I: two states, linear measurements";

    public override (string Across, string Up) Axes => ("x₁", "x₂");

    public override ConstrainedZonotope Initial { get; } =
        ConstrainedZonotope.From([0.5, 0.5], [[0.1, 0.2, -0.1], [0.1, 0.1, 0]]);

    public override double[] Start { get; } = [0.8, 0.65];

    public override Interval[] Noise { get; } = [Interval.Symmetric(0.1), Interval.Symmetric(0.1)];

    public override Interval[] Error { get; } = [Interval.Symmetric(0.4), Interval.Symmetric(0.4)];

    public override void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
    {
        T first = state[0], second = state[1], coupling = first * second / (4 + first);
        result[0] = (3 * first) - (T.Square(first) / 7) - (4 * coupling) + noise[0];
        result[1] = (-2 * second) + (3 * coupling) + noise[1];
    }

    public override void Observe<T>(ReadOnlySpan<T> state, Span<T> result) =>
        (result[0], result[1]) = (state[0], state[1] - state[0]);
}

/// <summary>
/// Example II. The paper gives no period, beacons or initial set; these are those in a co-author's public code.
/// </summary>
internal sealed class UnicycleExample : Example
{
    private const double Distance = 0.3;
    private const double Turn = 0.15;

    private static readonly Point[] Beacons = [new(5, 15), new(15, 15)];

    public override string Name => "unicycle";

    public override string Title => "Example II: a unicycle with range and bearing to two beacons";

    public override (string Across, string Up) Axes => ("x", "y");

    public override ConstrainedZonotope Initial { get; } =
        ConstrainedZonotope.FromBox(new(0.09, 0.11), new(0.18, 0.22), new(0.8, 1.2));

    public override double[] Start { get; } = [0.1, 0.2, 1];

    public override Interval[] Noise { get; } = [new(-0.06, 0.04), new(-0.04, 0.02), new(-0.08, 0.04)];

    public override Interval[] Error { get; } = [new(-0.01, 0.01), new(-0.01, 0.02), new(-0.02, 0.01), new(-0.03, 0.02)];

    public override void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
    {
        result[0] = state[0] + (Distance * T.Cos(state[2])) + noise[0];
        result[1] = state[1] + (Distance * T.Sin(state[2])) + noise[1];
        result[2] = state[2] + Turn + noise[2];
    }

    // Bearings count clockwise, as in the paper.
    public override void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
    {
        for (int beacon = 0; beacon < Beacons.Length; beacon++)
        {
            T x = Beacons[beacon].X - state[0], y = Beacons[beacon].Y - state[1];
            result[2 * beacon] = T.Sqrt(T.Square(x) + T.Square(y));
            result[(2 * beacon) + 1] = state[2] - T.Atan2(y, x);
        }
    }
}

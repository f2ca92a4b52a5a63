using SetEst.Estimator.Methods;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Methods;

/// <summary>Next state <c>A (x, w)</c> and outputs <c>C x</c>.</summary>
internal sealed class LinearModel(double[][] a, double[][] c) : ITransition, IObservation
{
    public void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T>
    {
        for (int row = 0; row < result.Length; row++)
        {
            result[row] = Dot(a[row], state) + Dot(a[row].AsSpan(state.Length), noise);
        }
    }

    public void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T>
    {
        for (int row = 0; row < result.Length; row++)
        {
            result[row] = Dot(c[row], state);
        }
    }

    private static T Dot<T>(ReadOnlySpan<double> weights, ReadOnlySpan<T> values)
        where T : struct, IScalar<T>
    {
        T sum = 0;
        for (int index = 0; index < values.Length; index++)
        {
            sum += weights[index] * values[index];
        }

        return sum;
    }
}

/// <summary>
/// A stable system with three states, two noises and two outputs that uses every smooth or Lipschitz operation.
/// </summary>
internal sealed class TangledModel : ITransition, IObservation
{
    public void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T>
    {
        (T x, T y, T z) = (state[0], state[1], state[2]);
        result[0] = (0.6 * x) + (0.4 * T.Sin(y + z)) + (noise[0] * T.Cos(x));
        result[1] = (0.5 * y) - (0.3 * x * z / (2 + T.Square(y))) - (0.05 * y * T.Abs(y)) + noise[1];
        result[2] = (0.3 * T.Log(2 + T.Square(x))) + (0.4 * z) - noise[0];
    }

    public void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T>
    {
        result[0] = T.Sqrt(T.Square(state[0] - 3) + T.Square(state[1] + 2));
        result[1] = T.Atan2(state[1] - state[2], T.Exp(-state[0])) + (T.Sign(9 + state[0]) * state[2]);
    }
}

/// <summary>One state with a pole at 0 and a cusp in its first output there.</summary>
internal sealed class PoleModel : ITransition, IExactObservation
{
    public void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T> => result[0] = T.Sin(1 / state[0]);

    public void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T> => result[0] = T.Sqrt(T.Abs(state[0]));

    public Interval ObservationRemainder(int output, ReadOnlySpan<double> slope, ReadOnlySpan<Interval> box) =>
        slope[0] == 0 ? Interval.Sqrt(new Interval(0, box[0].Magnitude)) : Interval.Entire;
}

/// <summary>The sine of one state, with the exact range of its remainder for angles between 0 and π.</summary>
internal sealed class SineModel : IExactTransition
{
    public void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T> => result[0] = T.Sin(state[0]);

    public Interval TransitionRemainder(int coordinate, ReadOnlySpan<double> slope, ReadOnlySpan<Interval> box)
    {
        double m = slope[0], peak = Math.Clamp(Math.Acos(Math.Clamp(m, -1, 1)), box[0].Low, box[0].High);
        Interval At(double angle) => Interval.Sin(angle) - ((Interval)m * angle);
        return At(box[0].Low).Hull(At(box[0].High)).Hull(At(peak)).Widen(1e-15);
    }
}

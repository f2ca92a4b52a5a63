using SetEst.Estimator.Methods;

namespace SetEst.Estimator.Tests.Documentation;

/// <summary>State: angle and angular rate. Noise: an unknown torque. Output: the bob's sideways position.</summary>
internal sealed class Pendulum : ITransition, IObservation
{
    private const double Period = 0.05;

    /// <summary>A known input; set it before each step.</summary>
    public double Torque { get; set; }

    public void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T>
    {
        T angle = state[0], rate = state[1];
        T acceleration = Torque + noise[0] - (9.81 * T.Sin(angle)) - (0.1 * rate * T.Abs(rate));
        result[1] = rate + (Period * acceleration);
        result[0] = angle + (Period * result[1]);
    }

    public void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T> => result[0] = T.Sin(state[0]);
}

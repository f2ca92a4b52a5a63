using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Methods;

/// <summary>
/// The paper's <c>f</c>: the next state from the state and a bounded noise. Known inputs are the model's own fields.
/// </summary>
public interface ITransition
{
    /// <summary>Writes every coordinate of the next state.</summary>
    void Advance<T>(ReadOnlySpan<T> state, ReadOnlySpan<T> noise, Span<T> result)
        where T : struct, IScalar<T>;
}

/// <summary>
/// The paper's <c>μ</c>: what a perfect sensor would read, or any other quantity that is known to lie in a set.
/// </summary>
public interface IObservation
{
    /// <summary>Writes every output.</summary>
    void Observe<T>(ReadOnlySpan<T> state, Span<T> result)
        where T : struct, IScalar<T>;
}

/// <summary>A transition that knows its remainders in closed form, for <see cref="EstimationMethod.DCz"/>.</summary>
public interface IExactTransition : ITransition
{
    /// <summary>
    /// Must hold <c>f[coordinate](z) − slope·z</c> for every z in the box, which is the state's followed by the noise's.
    /// Return <see cref="Interval.Entire"/> where there is no closed form.
    /// </summary>
    Interval TransitionRemainder(int coordinate, ReadOnlySpan<double> slope, ReadOnlySpan<Interval> box);
}

/// <summary>An observation that knows its remainders in closed form, for <see cref="EstimationMethod.DCz"/>.</summary>
public interface IExactObservation : IObservation
{
    /// <summary>
    /// Must hold <c>μ[output](x) − slope·x</c> for every x in the box.
    /// Return <see cref="Interval.Entire"/> where there is no closed form.
    /// </summary>
    Interval ObservationRemainder(int output, ReadOnlySpan<double> slope, ReadOnlySpan<Interval> box);
}

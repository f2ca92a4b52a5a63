using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// A bounded convex polytope in one of three forms: <see cref="ConstrainedZonotope"/>, <see cref="HalfspacePolytope"/> or
/// <see cref="ZonotopeBundle"/>. <see cref="SetAlgebra"/> reads and writes all of them.
/// </summary>
public abstract class ConvexSet
{
    private protected ConvexSet(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        Dimension = dimension;
    }

    /// <summary>The number of coordinates of a member.</summary>
    public int Dimension { get; }

    /// <summary>Makes the set a box.</summary>
    /// <exception cref="ArgumentException">The box has another dimension, or a side that is empty or not finite.</exception>
    public void SetBox(params ReadOnlySpan<Interval> box)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(box.Length, Dimension, nameof(box));
        foreach (Interval side in box)
        {
            if (!side.IsBounded)
            {
                throw new ArgumentException($"The side {side} of a box must be finite and not empty.", nameof(box));
            }
        }

        AssignBox(box);
    }

    /// <summary>Makes the draft its Cartesian product with this set, whose coordinates come last.</summary>
    internal abstract void AppendTo(SetDraft draft);

    /// <summary>Becomes a set that holds the reducer's draft: the same set up to rounding, if that fits.</summary>
    internal abstract void Assign(Reducer reducer);

    private protected abstract void AssignBox(ReadOnlySpan<Interval> box);
}

using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// The set <c>{c + G ξ : |ξ| ≤ 1, A ξ = b}</c>, in storage that is sized once and then reused.
/// <see cref="SetAlgebra"/> has the operations.
/// </summary>
public sealed class ConstrainedZonotope : ConvexSet
{
    private readonly double[] center;
    private readonly double[] generators;
    private readonly double[] constraints;
    private readonly double[] rightHandSide;

    /// <summary>Makes the origin of a space, with room to grow to the given sizes.</summary>
    public ConstrainedZonotope(int dimension, int generatorCapacity, int constraintCapacity)
        : base(dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(generatorCapacity);
        ArgumentOutOfRangeException.ThrowIfNegative(constraintCapacity);
        GeneratorCapacity = generatorCapacity;
        ConstraintCapacity = constraintCapacity;
        center = new double[dimension];
        generators = new double[checked(dimension * generatorCapacity)];
        constraints = new double[checked(constraintCapacity * generatorCapacity)];

        // The empty set takes one constraint, whatever the capacity.
        rightHandSide = new double[Math.Max(1, constraintCapacity)];
    }

    /// <summary>The number of columns of G and A.</summary>
    public int GeneratorCount { get; private set; }

    /// <summary>The number of rows of A.</summary>
    public int ConstraintCount { get; private set; }

    /// <summary>The most generators that fit.</summary>
    public int GeneratorCapacity { get; }

    /// <summary>The most constraints that fit.</summary>
    public int ConstraintCapacity { get; }

    /// <summary>The vector c.</summary>
    public Span<double> Center => center;

    /// <summary>The vector b.</summary>
    public Span<double> RightHandSide => rightHandSide.AsSpan(0, ConstraintCount);

    /// <summary>Makes a box.</summary>
    public static ConstrainedZonotope FromBox(params ReadOnlySpan<Interval> box)
    {
        var set = new ConstrainedZonotope(box.Length, box.Length, 0);
        set.SetBox(box);
        return set;
    }

    /// <summary>Makes a set from c, the rows of G and, unless it is a plain zonotope, the rows of A and b.</summary>
    public static ConstrainedZonotope From(
        double[] center, double[][] generators, double[][]? constraints = null, double[]? rightHandSide = null)
    {
        ArgumentNullException.ThrowIfNull(center);
        ArgumentNullException.ThrowIfNull(generators);
        (constraints, rightHandSide) = (constraints ?? [], rightHandSide ?? []);
        ArgumentOutOfRangeException.ThrowIfZero(center.Length, nameof(center));
        ArgumentOutOfRangeException.ThrowIfNotEqual(generators.Length, center.Length, nameof(generators));
        ArgumentOutOfRangeException.ThrowIfNotEqual(rightHandSide.Length, constraints.Length, nameof(rightHandSide));
        int count = generators[0].Length;
        if (generators.Concat(constraints).Any(row => row.Length != count))
        {
            throw new ArgumentException("Every row of G and A needs one entry for each generator.", nameof(generators));
        }

        var set = new ConstrainedZonotope(center.Length, count, constraints.Length);
        set.Reset(count, constraints.Length);
        center.CopyTo(set.center, 0);
        rightHandSide.CopyTo(set.rightHandSide, 0);
        generators.SelectMany(row => row).ToArray().CopyTo(set.generators, 0);
        constraints.SelectMany(row => row).ToArray().CopyTo(set.constraints, 0);
        return set;
    }

    /// <summary>One row of G.</summary>
    public Span<double> GeneratorRow(int coordinate) =>
        generators.AsSpan(0, Dimension * GeneratorCount).Slice(coordinate * GeneratorCount, GeneratorCount);

    /// <summary>One row of A.</summary>
    public Span<double> ConstraintRow(int constraint) =>
        constraints.AsSpan(0, ConstraintCount * GeneratorCount).Slice(constraint * GeneratorCount, GeneratorCount);

    /// <summary>Sets the sizes, and every entry to 0.</summary>
    public void Reset(int generatorCount, int constraintCount)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)generatorCount, (uint)GeneratorCapacity, nameof(generatorCount));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)constraintCount, (uint)ConstraintCapacity, nameof(constraintCount));
        GeneratorCount = generatorCount;
        ConstraintCount = constraintCount;
        Center.Clear();
        RightHandSide.Clear();
        generators.AsSpan(0, Dimension * generatorCount).Clear();
        constraints.AsSpan(0, constraintCount * generatorCount).Clear();
    }

    /// <summary>Becomes an exact copy of a set of the same dimension, which must fit.</summary>
    public void CopyFrom(ConstrainedZonotope source)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfNotEqual(source.Dimension, Dimension, nameof(source));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(source.GeneratorCount, GeneratorCapacity, nameof(source));
        int room = source.GeneratorCount == 0 ? rightHandSide.Length : ConstraintCapacity;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(source.ConstraintCount, room, nameof(source));
        (GeneratorCount, ConstraintCount) = (source.GeneratorCount, source.ConstraintCount);
        source.Center.CopyTo(center);
        source.RightHandSide.CopyTo(rightHandSide);
        source.generators.AsSpan(0, Dimension * GeneratorCount).CopyTo(generators);
        source.constraints.AsSpan(0, ConstraintCount * GeneratorCount).CopyTo(constraints);
    }

    /// <summary>Writes the empty set as the one constraint 0 = 1.</summary>
    internal void SetEmpty()
    {
        Reset(0, 0);
        ConstraintCount = 1;
        rightHandSide[0] = 1;
    }

    internal override void AppendTo(SetDraft draft)
    {
        int first = draft.AddColumns(GeneratorCount);
        for (int coordinate = 0; coordinate < Dimension; coordinate++)
        {
            GeneratorRow(coordinate).CopyTo(draft.AddCoordinate(center[coordinate])[first..]);
        }

        for (int constraint = 0; constraint < ConstraintCount; constraint++)
        {
            ConstraintRow(constraint).CopyTo(draft.AddConstraint(rightHandSide[constraint])[first..]);
        }
    }

    internal override void Assign(Reducer reducer) =>
        reducer.Write(this, GeneratorCapacity, ConstraintCapacity);

    private protected override void AssignBox(ReadOnlySpan<Interval> box)
    {
        Reset(Dimension, 0);
        for (int coordinate = 0; coordinate < Dimension; coordinate++)
        {
            center[coordinate] = box[coordinate].Middle;
            GeneratorRow(coordinate)[coordinate] = box[coordinate].Radius;
        }
    }
}

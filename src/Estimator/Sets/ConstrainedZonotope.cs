namespace SetEst.Estimator.Sets;

/// <summary>
/// The set <c>{c + G ξ : |ξ| ≤ 1, A ξ = b}</c>, in storage that is sized once and then reused.
/// </summary>
public sealed class ConstrainedZonotope
{
    private readonly double[] center;
    private readonly double[] generators;
    private readonly double[] constraints;
    private readonly double[] rightHandSide;

    /// <summary>Makes the origin of a space, with room to grow to the given sizes.</summary>
    public ConstrainedZonotope(int dimension, int generatorCapacity, int constraintCapacity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        ArgumentOutOfRangeException.ThrowIfNegative(generatorCapacity);
        ArgumentOutOfRangeException.ThrowIfNegative(constraintCapacity);
        GeneratorCapacity = generatorCapacity;
        center = new double[dimension];
        generators = new double[dimension * generatorCapacity];
        constraints = new double[constraintCapacity * generatorCapacity];
        rightHandSide = new double[constraintCapacity];
    }

    /// <summary>The number of coordinates of a member.</summary>
    public int Dimension => center.Length;

    /// <summary>The number of columns of G and A.</summary>
    public int GeneratorCount { get; private set; }

    /// <summary>The number of rows of A.</summary>
    public int ConstraintCount { get; private set; }

    /// <summary>The most generators that fit.</summary>
    public int GeneratorCapacity { get; }

    /// <summary>The most constraints that fit.</summary>
    public int ConstraintCapacity => rightHandSide.Length;

    /// <summary>The vector c.</summary>
    public Span<double> Center => center;

    /// <summary>The vector b.</summary>
    public Span<double> RightHandSide => rightHandSide.AsSpan(0, ConstraintCount);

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
}

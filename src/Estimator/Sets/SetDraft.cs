using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// A constrained zonotope under construction: <c>{u + G ξ : u ∈ [c], |ξ| ≤ 1, A ξ ∈ [b]}</c>. The intervals take up every
/// rounding error, and stand for the generators that appear in one row only. Each set operation is a product of sets, new
/// coordinates or constraints that are linear in the old coordinates, and a projection.
/// </summary>
internal sealed partial class SetDraft(int coordinateCapacity, int columnCapacity, int constraintCapacity)
{
    private readonly double[] generators = new double[checked(coordinateCapacity * columnCapacity)];
    private readonly double[] constraints = new double[checked(constraintCapacity * columnCapacity)];
    private readonly Interval[] centers = new Interval[coordinateCapacity];
    private readonly Interval[] strips = new Interval[constraintCapacity];
    private readonly double[] combined = new double[columnCapacity];
    private readonly double[] difference = new double[coordinateCapacity];

    public int CoordinateCapacity => centers.Length;

    public int ColumnCapacity => columnCapacity;

    public int ConstraintCapacity => strips.Length;

    public int Dimension { get; private set; }

    public int ColumnCount { get; private set; }

    public int ConstraintCount { get; private set; }

    /// <summary>Whether the set is proven empty. False proves nothing.</summary>
    public bool IsEmpty { get; set; }

    public MatrixSpan Generators => new(generators, Dimension, ColumnCount, columnCapacity);

    public MatrixSpan Constraints => new(constraints, ConstraintCount, ColumnCount, columnCapacity);

    /// <summary>The box [c].</summary>
    public Span<Interval> Centers => centers.AsSpan(0, Dimension);

    /// <summary>The box [b].</summary>
    public ReadOnlySpan<Interval> Strips => strips.AsSpan(0, ConstraintCount);

    public void Clear()
    {
        Dimension = ColumnCount = ConstraintCount = 0;
        IsEmpty = false;
    }

    /// <summary>Becomes a set, or the Cartesian product of two.</summary>
    public void Load(ConvexSet set, ConvexSet? second = null)
    {
        Clear();
        set.AppendTo(this);
        second?.AppendTo(this);
        if (!IsFinite())
        {
            throw new ArgumentException("A set has an entry that is not a finite number.");
        }

        Fold();
    }

    /// <summary>Adds generators that nothing uses yet, and returns the number of the first.</summary>
    public int AddColumns(int count)
    {
        RequireRoom(ColumnCount + count <= columnCapacity, "generators");
        int first = ColumnCount;
        ColumnCount += count;
        for (int row = 0; row < Dimension + ConstraintCount; row++)
        {
            Row(row)[first..].Clear();
        }

        return first;
    }

    /// <summary>Adds a coordinate and returns its row of G, which is 0.</summary>
    public Span<double> AddCoordinate(Interval center)
    {
        RequireRoom(Dimension < centers.Length, "coordinates");
        centers[Dimension++] = center;
        Generators[Dimension - 1].Clear();
        return Generators[Dimension - 1];
    }

    /// <summary>Adds a constraint and returns its row of A, which is 0.</summary>
    public Span<double> AddConstraint(Interval strip)
    {
        RequireRoom(ConstraintCount < strips.Length, "constraints");
        strips[ConstraintCount++] = strip;
        Constraints[ConstraintCount - 1].Clear();
        return Constraints[ConstraintCount - 1];
    }

    /// <summary>Writes a row such that <c>weights·x − row·ξ</c> is in the returned interval for every member.</summary>
    public Interval Combine(ReadOnlySpan<double> weights, Span<double> row, int firstCoordinate = 0)
    {
        var rows =
            new MatrixSpan(generators.AsSpan(firstCoordinate * columnCapacity), weights.Length, ColumnCount, columnCapacity);
        return LinearAlgebra.EncloseDot(weights, Centers[firstCoordinate..]).Widen(LinearAlgebra.Combine(weights, rows, row));
    }

    /// <summary>Adds the coordinate <c>weights·x + offset</c>, for any member of the offset.</summary>
    public void Derive(ReadOnlySpan<double> weights, Interval offset)
    {
        Span<double> row = combined.AsSpan(0, ColumnCount);
        Interval rest = Combine(weights, row);
        row.CopyTo(AddCoordinate(rest + offset));
    }

    /// <summary>Keeps the members with <c>weights·x</c> in a range, whose ends may be infinite.</summary>
    public void Constrain(ReadOnlySpan<double> weights, Interval range, int firstCoordinate = 0)
    {
        Span<double> row = combined.AsSpan(0, ColumnCount);
        Interval strip = range - Combine(weights, row, firstCoordinate);
        double reach = LinearAlgebra.Reach(row);

        // A constraint that overflowed is left out, which only enlarges the set.
        if (double.IsFinite(reach) && !double.IsNaN(strip.Low) && !double.IsNaN(strip.High) && Cuts(ref strip, reach))
        {
            row.CopyTo(AddConstraint(strip));
        }
    }

    /// <summary>Keeps the members whose last coordinates lie in another set.</summary>
    public void IntersectLast(ConvexSet other)
    {
        int count = other.Dimension, first = Dimension - count;
        Unfold(first, count);
        other.AppendTo(this);
        for (int coordinate = 0; coordinate < count; coordinate++)
        {
            Span<double> weights = difference.AsSpan(0, 2 * count);
            weights.Clear();
            (weights[coordinate], weights[count + coordinate]) = (1, -1);
            Constrain(weights, 0, first);
        }

        Dimension -= count;
    }

    /// <summary>Projects on to some coordinates.</summary>
    public void Keep(int first, int count)
    {
        Array.Copy(generators, first * columnCapacity, generators, 0, count * columnCapacity);
        Array.Copy(centers, first, centers, 0, count);
        Dimension = count;
        Fold();
    }

    /// <summary>Whether all entries are finite, with room for the sums that operations form of them.</summary>
    public bool IsFinite()
    {
        double total = 0;
        for (int row = 0; row < Dimension + ConstraintCount; row++)
        {
            total += LinearAlgebra.Reach(Row(row)) + Offset(row).Magnitude;
        }

        return double.IsFinite(4 * total);
    }

    private static void RequireRoom(bool hasRoom, string what)
    {
        if (!hasRoom)
        {
            throw new ArgumentException($"A set has more {what} than the workspace was sized for.");
        }
    }

    // The rows of G and then those of A, numbered as one list.
    private Span<double> Row(int row) => row < Dimension ? Generators[row] : Constraints[row - Dimension];

    private ref Interval Offset(int row) => ref row < Dimension ? ref centers[row] : ref strips[row - Dimension];

    /// <summary>Narrows a strip to what its row can reach, and tells whether it cuts the unit box.</summary>
    private bool Cuts(ref Interval strip, double reach)
    {
        bool cuts = strip.Low > -reach || strip.High < reach;
        strip = strip.Intersect(Interval.Symmetric(reach));
        IsEmpty |= strip.IsEmpty;
        return cuts && !strip.IsEmpty;
    }
}

using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

// A generator that appears in one row only is the same as a wider interval in that row. Folding it in leaves the set as it
// is and takes a variable out of every linear program: a set in normal form keeps one variable for each coordinate.
internal sealed partial class SetDraft
{
    /// <summary>An interval this narrow beside its row is rounding error, and not worth a generator.</summary>
    private const double Negligible = 1e-12;

    /// <summary>Drops the constraints that cut nothing and the generators that appear in at most one row.</summary>
    public void Fold()
    {
        do
        {
            FoldColumns();
        }
        while (DropIdleConstraints());
    }

    /// <summary>
    /// Gives coordinates' intervals generators of their own. Without one, each row that uses a coordinate takes its interval
    /// separately, which is sound but loose.
    /// </summary>
    public void Unfold(int first, int count = 1)
    {
        for (int coordinate = first; coordinate < first + count; coordinate++)
        {
            Interval center = centers[coordinate];
            if (center.Radius > (Negligible * LinearAlgebra.Reach(Generators[coordinate])) + (1e6 * Rounding.Tiny))
            {
                int column = AddColumns(1);
                Generators[coordinate, column] = center.Radius;
                centers[coordinate] = center.Middle;
            }
        }
    }

    /// <summary>Writes the set with one more generator for each interval that is not a point, if that keeps the caps.</summary>
    public bool TryWrite(ConstrainedZonotope target, int generatorCap, int constraintCap)
    {
        if (IsEmpty)
        {
            target.SetEmpty();
            return true;
        }

        int needed = ColumnCount;
        for (int row = 0; row < Dimension + ConstraintCount; row++)
        {
            needed += Offset(row).Radius > 0 ? 1 : 0;
        }

        if (needed > generatorCap || ConstraintCount > constraintCap)
        {
            return false;
        }

        target.Reset(needed, ConstraintCount);
        for (int row = 0, column = ColumnCount; row < Dimension + ConstraintCount; row++)
        {
            Span<double> written = row < Dimension ? target.GeneratorRow(row) : target.ConstraintRow(row - Dimension);
            Row(row).CopyTo(written);
            (row < Dimension ? ref target.Center[row] : ref target.RightHandSide[row - Dimension]) = Offset(row).Middle;
            if (Offset(row).Radius > 0)
            {
                written[column++] = Offset(row).Radius;
            }
        }

        return true;
    }

    private void FoldColumns()
    {
        int kept = 0, rows = Dimension + ConstraintCount;
        for (int column = 0; column < ColumnCount; column++)
        {
            int uses = 0, user = 0;
            for (int row = 0; row < rows && uses < 2; row++)
            {
                (uses, user) = Entry(row, column) == 0 ? (uses, user) : (uses + 1, row);
            }

            if (uses == 1)
            {
                Offset(user) = Offset(user).Widen(Math.Abs(Entry(user, column)));
            }
            else if (uses > 1 && kept++ != column)
            {
                for (int row = 0; row < rows; row++)
                {
                    Entry(row, kept - 1) = Entry(row, column);
                }
            }
        }

        ColumnCount = kept;
    }

    private bool DropIdleConstraints()
    {
        int kept = 0, before = ConstraintCount;
        for (int constraint = 0; constraint < before; constraint++)
        {
            if (Cuts(ref strips[constraint], LinearAlgebra.Reach(Constraints[constraint])))
            {
                Constraints[constraint].CopyTo(Constraints[kept]);
                strips[kept++] = strips[constraint];
            }
        }

        ConstraintCount = kept;
        return kept < before;
    }

    private ref double Entry(int row, int column) => ref row < Dimension
        ? ref generators[(row * columnCapacity) + column]
        : ref constraints[((row - Dimension) * columnCapacity) + column];
}

namespace SetEst.Estimator.Numerics;

/// <summary>
/// Dense linear algebra on spans. A result that is an interval, or comes with an error, is rigorous. The rest is rounded to
/// nearest, and serves only choices that cannot harm soundness.
/// </summary>
internal static class LinearAlgebra
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int index = 0; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    /// <summary>Holds the exact dot product.</summary>
    public static Interval EncloseDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0, magnitude = 0;
        for (int index = 0; index < left.Length; index++)
        {
            sum += left[index] * right[index];
            magnitude += Math.Abs(left[index] * right[index]);
        }

        return new Interval(sum, sum).Widen(Rounding.SumError(magnitude, left.Length));
    }

    /// <summary>Holds the dot product with every point of a bounded box.</summary>
    public static Interval EncloseDot(ReadOnlySpan<double> weights, ReadOnlySpan<Interval> box)
    {
        double low = 0, high = 0, magnitude = 0;
        for (int index = 0; index < weights.Length; index++)
        {
            double first = weights[index] * box[index].Low, second = weights[index] * box[index].High;
            low += double.MinNative(first, second);
            high += double.MaxNative(first, second);
            magnitude += Math.Abs(weights[index]) * box[index].Magnitude;
        }

        return new Interval(low, high).Widen(Rounding.SumError(magnitude, weights.Length));
    }

    /// <summary>At least the sum of the absolute entries, which is the most that the row reaches on the unit box.</summary>
    public static double Reach(ReadOnlySpan<double> row)
    {
        double sum = 0;
        foreach (double entry in row)
        {
            sum += Math.Abs(entry);
        }

        return sum == 0 ? 0 : sum + Rounding.SumError(sum, row.Length);
    }

    /// <summary>Writes <c>weightsᵀ·matrix</c>. Returns a bound on the sum of its entries' absolute errors.</summary>
    public static double Combine(ReadOnlySpan<double> weights, MatrixSpan matrix, Span<double> result)
    {
        result.Clear();
        double magnitude = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            double weight = weights[row];
            ReadOnlySpan<double> entries = weight == 0 ? default : matrix[row];
            for (int column = 0; column < entries.Length; column++)
            {
                double term = weight * entries[column];
                result[column] += term;
                magnitude += Math.Abs(term);
            }
        }

        return Rounding.SumError(magnitude, weights.Length);
    }

    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> addend)
    {
        for (int index = 0; index < target.Length; index++)
        {
            target[index] += factor * addend[index];
        }
    }

    public static void Scale(Span<double> vector, double factor)
    {
        foreach (ref double entry in vector)
        {
            entry *= factor;
        }
    }

    /// <summary>Removes the parts along the first orthonormal rows of a basis, and returns the length that is left.</summary>
    public static double Orthogonalize(Span<double> vector, MatrixSpan basis, int rows)
    {
        // The second pass removes what cancellation left of the first.
        for (int step = 0; step < 2 * rows; step++)
        {
            AddScaled(vector, -Dot(vector, basis[step % rows]), basis[step % rows]);
        }

        return Math.Sqrt(Dot(vector, vector));
    }

    /// <summary>
    /// Gauss-Jordan elimination with partial pivoting. The right-hand sides become the solutions, and the square matrix is
    /// destroyed. Returns the determinant, or 0 if the matrix is singular.
    /// </summary>
    public static double Solve(MatrixSpan matrix, MatrixSpan sides)
    {
        double determinant = 1;
        for (int column = 0; column < matrix.Rows; column++)
        {
            int best = column;
            for (int row = column + 1; row < matrix.Rows; row++)
            {
                best = Math.Abs(matrix[row, column]) > Math.Abs(matrix[best, column]) ? row : best;
            }

            double pivot = matrix[best, column];
            if (!double.IsNormal(pivot))
            {
                return 0;
            }

            determinant *= best == column ? pivot : -pivot;
            matrix.SwapRows(column, best);
            sides.SwapRows(column, best);
            Scale(matrix[column], 1 / pivot);
            Scale(sides[column], 1 / pivot);
            for (int row = 0; row < matrix.Rows; row++)
            {
                if (row != column && matrix[row, column] is double factor and not 0)
                {
                    AddScaled(matrix[row], -factor, matrix[column]);
                    AddScaled(sides[row], -factor, sides[column]);
                }
            }
        }

        return determinant == 0 ? double.Epsilon : determinant;
    }

    /// <summary>Writes an approximate inverse. Returns the determinant, or 0 if the matrix is singular.</summary>
    public static double Invert(MatrixSpan matrix, MatrixSpan inverse, Workspace workspace)
    {
        using Workspace.Scope scope = workspace.Open();
        MatrixSpan copy = scope.Matrix(matrix.Rows, matrix.Rows);
        matrix.CopyTo(copy);
        for (int row = 0; row < matrix.Rows; row++)
        {
            inverse[row].Clear();
            inverse[row, row] = 1;
        }

        return Solve(copy, inverse);
    }

    public static bool IsFinite(ReadOnlySpan<double> vector) => double.IsFinite(Reach(vector));
}

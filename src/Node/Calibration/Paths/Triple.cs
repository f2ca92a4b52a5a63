using SetEst.Estimator.Localization;

namespace SetEst.Node.Calibration;

/// <summary>A vector over x, y and heading. A smoother needs millions, which rules out MathNet's allocating ones.</summary>
internal readonly record struct Triple(double X, double Y, double Heading)
{
    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Heading;

    public static Triple operator +(Triple left, Triple right) =>
        new(left.X + right.X, left.Y + right.Y, left.Heading + right.Heading);

    public static Triple operator -(Triple left, Triple right) => left + (-1 * right);

    public static Triple operator *(double factor, Triple vector) =>
        new(factor * vector.X, factor * vector.Y, factor * vector.Heading);

    public static Pose operator +(Pose pose, Triple change) =>
        new(pose.X + change.X, pose.Y + change.Y, pose.Heading + change.Heading);

    public double Dot(Triple other) => (X * other.X) + (Y * other.Y) + (Heading * other.Heading);
}

/// <summary>A 3 × 3 matrix, by rows.</summary>
internal readonly record struct Block(Triple X, Triple Y, Triple Heading)
{
    public Block Transposed =>
        new(new(X.X, Y.X, Heading.X), new(X.Y, Y.Y, Heading.Y), new(X.Heading, Y.Heading, Heading.Heading));

    public static Block operator +(in Block left, in Block right) =>
        new(left.X + right.X, left.Y + right.Y, left.Heading + right.Heading);

    public static Block operator -(in Block left, in Block right) =>
        new(left.X - right.X, left.Y - right.Y, left.Heading - right.Heading);

    public static Triple operator *(in Block matrix, Triple vector) =>
        new(matrix.X.Dot(vector), matrix.Y.Dot(vector), matrix.Heading.Dot(vector));

    public static Triple operator *(Triple row, in Block matrix) =>
        (row.X * matrix.X) + (row.Y * matrix.Y) + (row.Heading * matrix.Heading);

    public static Block operator *(in Block left, in Block right) => new(left.X * right, left.Y * right, left.Heading * right);

    public static Block Diagonal(double position, double heading) =>
        new(new(position, 0, 0), new(0, position, 0), new(0, 0, heading));

    public static Block Outer(Triple column, Triple row) => new(column.X * row, column.Y * row, column.Heading * row);

    /// <summary>
    /// For a positive definite matrix, the R with <c>R·Rᵀ</c> its inverse: the transposed inverse of Cholesky's factor.
    /// </summary>
    public Block InverseRoot()
    {
        // Rounding may leave a pivot of a nearly singular matrix at or below 0.
        static double Root(double pivot, double diagonal) => Math.Sqrt(Math.Max(pivot, 1e-13 * Math.Abs(diagonal)));

        double first = Math.Sqrt(X.X), yx = Y.X / first, headingX = Heading.X / first;
        double second = Root(Y.Y - (yx * yx), Y.Y), headingY = (Heading.Y - (headingX * yx)) / second;
        double third = Root(Heading.Heading - (headingX * headingX) - (headingY * headingY), Heading.Heading);
        Triple top = new(1 / first, 0, 0), middle = 1 / second * (new Triple(0, 1, 0) - (yx * top));
        return new Block(top, middle, 1 / third * (new Triple(0, 0, 1) - (headingX * top) - (headingY * middle))).Transposed;
    }
}

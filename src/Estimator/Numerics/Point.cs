namespace SetEst.Estimator.Numerics;

/// <summary>A point or a direction in the plane.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
public readonly record struct Point(double X, double Y)
{
    internal double Length => Math.Sqrt((X * X) + (Y * Y));

    /// <summary>The sum of the absolute coordinates, which bounds the length and scales rounding errors.</summary>
    internal double Magnitude => Math.Abs(X) + Math.Abs(Y);

    /// <summary>Turned a quarter turn counter-clockwise.</summary>
    internal Point Left => new(-Y, X);

    /// <summary>The sum.</summary>
    public static Point operator +(Point left, Point right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    public static Point operator -(Point left, Point right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The opposite direction.</summary>
    public static Point operator -(Point point) => new(-point.X, -point.Y);

    /// <summary>The scaled point.</summary>
    public static Point operator *(double factor, Point point) => new(factor * point.X, factor * point.Y);

    internal static Point Direction(double angle)
    {
        (double sine, double cosine) = Math.SinCos(angle);
        return new(cosine, sine);
    }

    internal double Dot(Point other) => (X * other.X) + (Y * other.Y);

    internal double Cross(Point other) => (X * other.Y) - (Y * other.X);

    /// <summary>Turned counter-clockwise by the angle of the unit vector <paramref name="direction"/>.</summary>
    internal Point Turn(Point direction) => new((X * direction.X) - (Y * direction.Y), (X * direction.Y) + (Y * direction.X));

    /// <summary>The coordinates in a frame whose x axis is the unit vector <paramref name="direction"/>.</summary>
    internal Point InFrame(Point direction) => new(direction.Dot(this), direction.Cross(this));
}

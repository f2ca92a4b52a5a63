using System.Globalization;
using System.Runtime.CompilerServices;

namespace SetEst.Estimator.Numerics;

/// <summary>
/// A closed range of real numbers. Every operation rounds outward, so its result holds the exact result for all members.
/// </summary>
/// <param name="Low">The lower end.</param>
/// <param name="High">The upper end. Below <paramref name="Low"/>, the interval is empty.</param>
public readonly partial record struct Interval(double Low, double High)
{
    /// <summary>All real numbers.</summary>
    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>No number.</summary>
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>Whether the interval has no member.</summary>
    public bool IsEmpty => Low > High;

    /// <summary>Whether both ends are finite and in order.</summary>
    public bool IsBounded => double.IsFinite(Low) && double.IsFinite(High) && Low <= High;

    /// <summary>The midpoint, rounded to nearest.</summary>
    public double Middle => Low == High ? Low : (0.5 * Low) + (0.5 * High);

    /// <summary>A distance from <see cref="Middle"/> that reaches both ends.</summary>
    public double Radius => Low == High ? 0 : Rounding.Up(Math.Max(High - Middle, Middle - Low));

    /// <summary>The length, rounded to nearest.</summary>
    public double Width => High - Low;

    /// <summary>The largest absolute value of a member.</summary>
    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    /// <summary>The interval that holds one number.</summary>
    public static implicit operator Interval(double value) => new(value, value);

    /// <summary>The negated interval.</summary>
    public static Interval operator -(Interval value) => new(-value.High, -value.Low);

    /// <summary>All sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator +(Interval left, Interval right) => Outward(left.Low + right.Low, left.High + right.High);

    /// <summary>All differences.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator -(Interval left, Interval right) => Outward(left.Low - right.High, left.High - right.Low);

    /// <summary>All products.</summary>
    public static Interval operator *(Interval left, Interval right) => left.IsEmpty || right.IsEmpty ? Empty : Spanning(
        Product(left.Low, right.Low), Product(left.Low, right.High),
        Product(left.High, right.Low), Product(left.High, right.High));

    /// <summary>All quotients; <see cref="Entire"/> if the divisor holds 0.</summary>
    public static Interval operator /(Interval left, Interval right)
    {
        if (left.IsEmpty || right.IsEmpty)
        {
            return Empty;
        }

        return right.Contains(0)
            ? Entire
            : Spanning(left.Low / right.Low, left.Low / right.High, left.High / right.Low, left.High / right.High);
    }

    /// <summary>From <c>-radius</c> to <c>radius</c>.</summary>
    public static Interval Symmetric(double radius) => new(-radius, radius);

    /// <summary>All squares, which is tighter than the product of the interval with itself.</summary>
    public static Interval Square(Interval value)
    {
        double least = value.Contains(0) ? 0 : Math.Min(Math.Abs(value.Low), Math.Abs(value.High));
        return value.IsEmpty
            ? Empty
            : new(Math.Max(0, Rounding.Down(least * least)), Rounding.Up(value.Magnitude * value.Magnitude));
    }

    /// <summary>The square roots of the members that are not negative.</summary>
    public static Interval Sqrt(Interval value) => value.High < 0
        ? Empty
        : new(Math.Max(0, Rounding.Down(Math.Sqrt(Math.Max(0, value.Low)))), Rounding.Up(Math.Sqrt(value.High)));

    /// <summary>Whether <paramref name="value"/> is a member.</summary>
    public bool Contains(double value) => Low <= value && value <= High;

    /// <summary>The common members, which may be none.</summary>
    public Interval Intersect(Interval other) => new(Math.Max(Low, other.Low), Math.Min(High, other.High));

    /// <summary>The smallest interval that holds both.</summary>
    public Interval Hull(Interval other) =>
        IsEmpty ? other : other.IsEmpty ? this : new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>The interval with each end moved outward by <paramref name="margin"/>.</summary>
    public Interval Widen(double margin) => Outward(Low - margin, High + margin);

    /// <summary>The form <c>[low, high]</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"[{Low}, {High}]");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Interval Outward(double low, double high) => new(Rounding.Down(low), Rounding.Up(high));

    // An infinite end stands for "large", so its product with 0 is 0.
    private static double Product(double left, double right) => left == 0 || right == 0 ? 0 : left * right;

    // Skips the NaN of infinity over infinity: the other three quotients then span the result.
    private static Interval Spanning(double first, double second, double third, double fourth) => Outward(
        double.MinNumber(double.MinNumber(first, second), double.MinNumber(third, fourth)),
        double.MaxNumber(double.MaxNumber(first, second), double.MaxNumber(third, fourth)));
}

using System.Numerics;

namespace SetEst.Estimator.Tests;

/// <summary>An exact fraction: the independent answer for everything that the estimator rounds.</summary>
internal readonly record struct Rational : IComparable<Rational>
{
    private readonly BigInteger numerator;

    // Stored less 1, so that the default value is 0/1.
    private readonly BigInteger denominatorLessOne;

    private Rational(BigInteger numerator, BigInteger denominator)
    {
        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (this.numerator, denominatorLessOne) = (numerator / divisor, (denominator / divisor) - 1);
    }

    public int Sign => numerator.Sign;

    private BigInteger Denominator => denominatorLessOne + 1;

    public static implicit operator Rational(double value)
    {
        Assert.True(double.IsFinite(value));
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        var mantissa = new BigInteger(Math.ScaleB(value, -exponent));
        return exponent >= 0 ? new(mantissa << exponent, 1) : new(mantissa, BigInteger.One << -exponent);
    }

    public static Rational operator -(Rational value) => new(-value.numerator, value.Denominator);

    public static Rational operator +(Rational left, Rational right) =>
        new((left.numerator * right.Denominator) + (right.numerator * left.Denominator), left.Denominator * right.Denominator);

    public static Rational operator -(Rational left, Rational right) => left + -right;

    public static Rational operator *(Rational left, Rational right) =>
        new(left.numerator * right.numerator, left.Denominator * right.Denominator);

    public static Rational operator /(Rational left, Rational right) =>
        new(left.numerator * right.Denominator, left.Denominator * right.numerator);

    public static bool operator <(Rational left, Rational right) => left.CompareTo(right) < 0;

    public static bool operator >(Rational left, Rational right) => left.CompareTo(right) > 0;

    public static bool operator <=(Rational left, Rational right) => left.CompareTo(right) <= 0;

    public static bool operator >=(Rational left, Rational right) => left.CompareTo(right) >= 0;

    public static Rational Dot(IEnumerable<double> left, IEnumerable<Rational> right) =>
        left.Zip(right, (first, second) => first * second).Aggregate(default(Rational), (sum, term) => sum + term);

    public int CompareTo(Rational other) => (numerator * other.Denominator).CompareTo(other.numerator * Denominator);

    /// <summary>Near, but not the nearest.</summary>
    public double ToDouble()
    {
        int shift = (int)(Denominator.GetBitLength() - numerator.GetBitLength()) + 64;
        return Math.ScaleB((double)((numerator << Math.Max(shift, 0)) / (Denominator << Math.Max(-shift, 0))), -shift);
    }

    public override string ToString() => FormattableString.Invariant($"{ToDouble()}");
}

using System.Runtime.CompilerServices;

namespace SetEst.Estimator.Numerics;

/// <summary>
/// Outward rounding. .NET cannot set the rounding mode, so results are computed to nearest and then moved outward.
/// </summary>
internal static class Rounding
{
    /// <summary>The spacing of doubles at 1. One operation errs by at most half of this, relative to its result.</summary>
    public const double Epsilon = 1.0 / (1L << 52);

    /// <summary>
    /// The relative error of a short formula: one in which no term passes through more than 100 roundings.
    /// A call of <c>Math.Sin</c>, <c>Cos</c> or <c>Atan2</c> counts as 8, that is, it is assumed correct to 4 units in the last
    /// place.
    /// </summary>
    public const double Allowance = 64 * Epsilon;

    /// <summary>
    /// Covers underflow, and is large enough that products of two such values stay out of the slow subnormal range.
    /// </summary>
    public const double Tiny = 1e-150;

    /// <summary>At least the exact result of the one operation that gave <paramref name="value"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Up(double value) =>
        double.IsFinite(value) ? value + ((Math.Abs(value) * Epsilon) + Tiny) : Math.BitIncrement(value);

    /// <summary>At most the exact result of the one operation that gave <paramref name="value"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Down(double value) => -Up(-value);

    /// <summary>
    /// The error of a short formula whose terms' absolute values add up to at most <paramref name="magnitude"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Error(double magnitude) => (magnitude * Allowance) + Tiny;

    /// <summary>
    /// The error of a sum of <paramref name="terms"/> products, added in any order, with a factor of 2 to spare.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SumError(double magnitude, int terms) => (magnitude * ((terms + 4) * Epsilon)) + Tiny;

    /// <summary>At least the exact result of a short formula; see <see cref="Error"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Above(double value, double magnitude) => value + Error(magnitude);

    /// <summary>At most the exact result of a short formula; see <see cref="Error"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Below(double value, double magnitude) => value - Error(magnitude);
}

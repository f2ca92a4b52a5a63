using PeterO.Numbers;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Numerics;

/// <summary>Sines and cosines to over forty digits, by their series.</summary>
internal static class Precise
{
    private static readonly EContext Context = EContext.ForPrecision(55);
    private static readonly EDecimal Turn = EDecimal.PI(Context) * 2;

    public static (EDecimal Sine, EDecimal Cosine) SinCos(double angle)
    {
        EDecimal reduced = EDecimal.FromDouble(angle).Subtract(Turn * (int)Math.Round(angle / Math.Tau), Context), term = 1;
        EDecimal[] sums = [0, 0];
        for (int power = 0; power < 60; power++)
        {
            sums[power % 2] = sums[power % 2].Add(power % 4 < 2 ? term : -term, Context);
            term = term.Multiply(reduced).Divide(power + 1, Context);
        }

        return (sums[1], sums[0]);
    }

    public static bool Holds(Interval range, EDecimal value) =>
        EDecimal.FromDouble(range.Low).CompareTo(value) <= 0 && value.CompareTo(EDecimal.FromDouble(range.High)) <= 0;
}

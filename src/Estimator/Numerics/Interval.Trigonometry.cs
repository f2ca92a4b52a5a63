namespace SetEst.Estimator.Numerics;

public readonly partial record struct Interval
{
    /// <summary>Holds π, which lies just above <see cref="Math.PI"/>.</summary>
    internal static Interval Pi => new(Math.PI, 3.1415926535897936);

    /// <summary>Every angle once: holds [-π, π].</summary>
    public static Interval Circle => Symmetric(Pi.High);

    /// <summary>All cosines.</summary>
    public static Interval Cos(Interval angle) => Wave(angle, Math.Cos(angle.Low), Math.Cos(angle.High), peak: 0);

    /// <summary>All sines.</summary>
    public static Interval Sin(Interval angle) => Wave(angle, Math.Sin(angle.Low), Math.Sin(angle.High), peak: 0.25);

    /// <summary>
    /// The directions of the points of a box, as one arc. Across the negative x axis the arc runs past π instead of
    /// jumping to -π. A box that holds the origin gives <see cref="Circle"/>.
    /// </summary>
    public static Interval Atan2(Interval y, Interval x)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return Empty;
        }

        if (x.Contains(0) && y.Contains(0))
        {
            return Circle;
        }

        // The box is convex and misses the origin, so its extreme directions are those of corners.
        bool crossesCut = x.High < 0 && y.Low < 0 && y.High >= 0;
        Interval arc = Empty;
        for (int corner = 0; corner < 4; corner++)
        {
            // Adding 0 turns -0 into +0, whose direction on the cut is +π.
            double angle = Math.Atan2(((corner & 1) == 0 ? y.Low : y.High) + 0.0, (corner & 2) == 0 ? x.Low : x.High);
            arc = arc.Hull(crossesCut && angle < 0 ? angle + Math.Tau : angle);
        }

        return arc.Widen(Rounding.Error(arc.Magnitude));
    }

    /// <summary>Holds the angle of so many whole turns.</summary>
    internal static Interval Turns(double count) => count == 0 ? 0 : Pi * (2 * count);

    /// <summary>A wave is monotone between its peaks and troughs; <paramref name="peak"/> is in turns.</summary>
    private static Interval Wave(Interval angle, double atLow, double atHigh, double peak)
    {
        if (!angle.IsBounded)
        {
            return angle.IsEmpty ? Empty : Symmetric(1);
        }

        Interval turns = (angle / Turns(1)) - peak;
        Interval shifted = turns - 0.5;
        double low = Math.Min(atLow, atHigh), high = Math.Max(atLow, atHigh);
        return new(
            Math.Ceiling(shifted.Low) <= shifted.High ? -1 : Math.Max(-1, Rounding.Below(low, Math.Abs(low))),
            Math.Ceiling(turns.Low) <= turns.High ? 1 : Math.Min(1, Rounding.Above(high, Math.Abs(high))));
    }
}

namespace SetEst.Estimator.Numerics;

/// <summary>A range of angles <c>Middle + t</c> with <c>|t| ≤ HalfWidth</c>, over which sinusoids have exact maxima.</summary>
internal readonly struct Arc
{
    public Arc(Interval angles)
    {
        Middle = angles.Middle;
        HalfWidth = angles.Radius;
        Axis = Point.Direction(Middle);
        End = Point.Direction(HalfWidth);
    }

    public double Middle { get; }

    public double HalfWidth { get; }

    /// <summary>The unit vector of the middle angle.</summary>
    public Point Axis { get; }

    /// <summary>The unit vector of the upper end, in the frame of <see cref="Axis"/>.</summary>
    public Point End { get; }

    /// <summary>The unit vector of the lower end, in the frame of <see cref="Axis"/>.</summary>
    public Point Start => new(End.X, -End.Y);

    /// <summary>The largest absolute angle, which scales rounding errors.</summary>
    public double Magnitude => Math.Abs(Middle) + HalfWidth;

    /// <summary>
    /// The maximum of <c>wave.X·cos t + wave.Y·sin t + slope·t</c>, to within a short formula's rounding error on the
    /// magnitude <c>|wave| + |slope|·HalfWidth</c>. This is the exact range of the remainder that D-CZ needs.
    /// </summary>
    public double Maximum(Point wave, double slope)
    {
        if (HalfWidth > Math.PI)
        {
            return wave.Length + (Math.Abs(slope) * HalfWidth);
        }

        // Within one turn there is at most one local maximum, where the wave's derivative cancels the slope.
        double atEnds = (wave.X * End.X) + Math.Abs((wave.Y * End.Y) + (slope * HalfWidth));
        double squared = wave.Dot(wave), heightSquared = squared - (slope * slope);
        if (!(heightSquared > 0))
        {
            return atEnds;
        }

        // The function is flat there, so an error of √ε in the place, or in this test of it, costs only ε in the value.
        double height = Math.Sqrt(heightSquared);
        double cosine = (wave.X * height) - (wave.Y * slope), sine = (wave.Y * height) + (wave.X * slope);
        return cosine < squared * End.X ? atEnds : double.MaxNative(atEnds, height + (slope * Angle(sine, cosine)));
    }

    // The peak is nearly always close to the middle, where five terms of the series are exact to an ulp.
    private static double Angle(double sine, double cosine)
    {
        if (!(Math.Abs(sine) < cosine / 40))
        {
            return Math.Atan2(sine, cosine);
        }

        double tangent = sine / cosine, square = tangent * tangent;
        return tangent * (1 - (square * ((1.0 / 3) - (square * ((1.0 / 5) - (square * ((1.0 / 7) - (square * (1.0 / 9)))))))));
    }
}

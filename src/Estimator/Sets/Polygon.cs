using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>Operations on convex polygons whose corners run counter-clockwise.</summary>
internal static class Polygon
{
    public static double Area(ReadOnlySpan<Point> corners)
    {
        double twice = 0;
        for (int corner = 2; corner < corners.Length; corner++)
        {
            twice += (corners[corner - 1] - corners[0]).Cross(corners[corner] - corners[0]);
        }

        return twice / 2;
    }

    /// <summary>Writes the part with <c>normal·x ≤ offset</c>, rounded to nearest, and returns its number of corners.</summary>
    public static int Clip(ReadOnlySpan<Point> corners, Point normal, double offset, Span<Point> result)
    {
        int count = 0;
        Point previous = corners[^1];
        double previousExcess = normal.Dot(previous) - offset;
        foreach (Point corner in corners)
        {
            double excess = normal.Dot(corner) - offset;
            if ((excess > 0) != (previousExcess > 0))
            {
                result[count++] = previous + (previousExcess / (previousExcess - excess) * (corner - previous));
            }

            if (!(excess > 0))
            {
                result[count++] = corner;
            }

            (previous, previousExcess) = (corner, excess);
        }

        return count;
    }

    /// <summary>Removes each corner that is within <paramref name="grain"/> of its neighbours' chord, and returns how many are left.</summary>
    public static int DropFlatCorners(Span<Point> corners, double grain)
    {
        int count = 0;
        for (int index = 0; index < corners.Length; index++)
        {
            Point before = count > 0 ? corners[count - 1] : corners[^1], after = index + 1 < corners.Length ? corners[index + 1] : corners[0];
            Point chord = after - before, corner = corners[index] - before;
            double along = corner.Dot(chord), squared = chord.Dot(chord);
            double outside = double.MaxNative(corner.Cross(chord), double.MaxNative(-along, along - squared));
            if (outside > 0 && outside * outside > grain * grain * squared)
            {
                corners[count++] = corners[index];
            }
        }

        return count;
    }
}

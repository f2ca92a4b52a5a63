using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>Measures of convex polygons whose corners run counter-clockwise.</summary>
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
}

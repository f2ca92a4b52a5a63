using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// The convex hull of points around the origin, in any dimension, grown one point at a time (beneath-beyond). Each facet is a
/// simplex in the plane <c>normal·y = 1</c>. The hull only suggests directions, so nothing here needs to be exact.
/// </summary>
internal sealed class InnerHull(int dimension, int pointCapacity, int facetCapacity)
{
    private readonly double[] points = new double[pointCapacity * dimension];
    private readonly double[] system = new double[dimension * dimension];

    // For each facet: its corners, its normal, the determinant of its cone from the origin, and whether it was handed out.
    private readonly int[] corners = new int[facetCapacity * dimension];
    private readonly double[] normals = new double[facetCapacity * dimension];
    private readonly double[] sizes = new double[facetCapacity];
    private readonly bool[] visited = new bool[facetCapacity];

    // The facets that a new point sees, and their ridges: a hash of the corners, and the place of the corner left out.
    private readonly int[] seen = new int[facetCapacity];
    private readonly ulong[] ridgeKeys = new ulong[facetCapacity * dimension];
    private readonly int[] ridgePlaces = new int[facetCapacity * dimension];
    private int rank;
    private int pointCount;
    private int facetCount;

    /// <summary>Whether every point found room and gave proper facets.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>The sum of the facets' cones.</summary>
    public double Volume
    {
        get
        {
            double volume = LinearAlgebra.Reach(sizes.AsSpan(0, facetCount));
            for (int factor = 2; factor <= rank; factor++)
            {
                volume /= factor;
            }

            return volume;
        }
    }

    /// <summary>Starts from a simplex that has the origin inside.</summary>
    public void Start(MatrixSpan simplex)
    {
        (rank, pointCount, facetCount, IsWhole) = (simplex.Columns, simplex.Rows, 0, true);
        simplex.CopyTo(new MatrixSpan(points, pointCount, rank));
        for (int opposite = 0; rank > 0 && opposite <= rank; opposite++)
        {
            for (int corner = 0; corner < rank; corner++)
            {
                Corners(facetCount)[corner] = corner < opposite ? corner : corner + 1;
            }

            FinishFacet();
        }
    }

    /// <summary>Hands out the normal of the largest facet that has not been handed out, if there is one.</summary>
    public bool TryVisit(Span<double> normal)
    {
        int largest = -1;
        for (int facet = 0; facet < facetCount; facet++)
        {
            largest = !visited[facet] && (largest < 0 || sizes[facet] > sizes[largest]) ? facet : largest;
        }

        if (largest >= 0)
        {
            visited[largest] = true;
            Normal(largest).CopyTo(normal);
        }

        return largest >= 0;
    }

    /// <summary>Replaces the facets that the point is beyond, by more than the noise, with a cone over their rim.</summary>
    public void Add(ReadOnlySpan<double> point, double noise)
    {
        int seenCount = 0;
        for (int facet = 0; facet < facetCount; facet++)
        {
            if (LinearAlgebra.Dot(Normal(facet), point) > 1 + noise)
            {
                seen[seenCount++] = facet;
            }
        }

        int rimCount = FindRim(seen.AsSpan(0, seenCount));
        if (pointCount == pointCapacity || facetCount + rimCount > facetCapacity)
        {
            IsWhole = false;
            return;
        }

        point.CopyTo(points.AsSpan(pointCount * rank));
        foreach (int place in ridgePlaces.AsSpan(0, rimCount))
        {
            Corners(place / rank).CopyTo(Corners(facetCount));
            Corners(facetCount)[place % rank] = pointCount;
            FinishFacet();
        }

        pointCount++;
        while (seenCount > 0)
        {
            int gap = seen[--seenCount], last = --facetCount;
            Corners(last).CopyTo(Corners(gap));
            Normal(last).CopyTo(Normal(gap));
            (sizes[gap], visited[gap]) = (sizes[last], visited[last]);
        }
    }

    private static ulong Hash(int corner)
    {
        ulong mixed = (ulong)(corner + 1) * 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        return mixed ^ (mixed >> 27);
    }

    private Span<int> Corners(int facet) => corners.AsSpan(facet * rank, rank);

    private Span<double> Normal(int facet) => normals.AsSpan(facet * rank, rank);

    /// <summary>
    /// The rim is the ridges that only one of the facets has. Moves them to the front and returns their number.
    /// </summary>
    private int FindRim(ReadOnlySpan<int> facets)
    {
        int count = 0, rimCount = 0;
        foreach (int facet in facets)
        {
            ulong whole = 0;
            foreach (int corner in Corners(facet))
            {
                whole += Hash(corner);
            }

            for (int place = facet * rank; place < (facet + 1) * rank; place++)
            {
                (ridgeKeys[count], ridgePlaces[count]) = (whole - Hash(corners[place]), place);
                count++;
            }
        }

        Span<ulong> keys = ridgeKeys.AsSpan(0, count);
        keys.Sort(ridgePlaces.AsSpan(0, count));
        for (int ridge = 0; ridge < count; ridge++)
        {
            if ((ridge == 0 || keys[ridge - 1] != keys[ridge]) && (ridge == count - 1 || keys[ridge + 1] != keys[ridge]))
            {
                ridgePlaces[rimCount++] = ridgePlaces[ridge];
            }
        }

        return rimCount;
    }

    private void FinishFacet()
    {
        var matrix = new MatrixSpan(system, rank, rank);
        for (int corner = 0; corner < rank; corner++)
        {
            points.AsSpan(Corners(facetCount)[corner] * rank, rank).CopyTo(matrix[corner]);
        }

        Normal(facetCount).Fill(1);
        sizes[facetCount] = LinearAlgebra.Solve(matrix, new MatrixSpan(Normal(facetCount), rank, 1));
        visited[facetCount] = false;
        bool isProper = sizes[facetCount] > 0 && LinearAlgebra.IsFinite(Normal(facetCount));
        facetCount += isProper ? 1 : 0;
        IsWhole &= isProper;
    }
}

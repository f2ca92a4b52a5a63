using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// Order reduction in normal form: starts from the interval hull and adds, one at a time, the face that cuts deepest into
/// what has been kept. Leaving a face out only enlarges the set, so no choice made here needs to be exact.
/// </summary>
internal sealed class FaceSelector
{
    /// <summary>A face that takes off less than this share of the set's width is not worth a constraint.</summary>
    private const double LeastDepth = 1e-3;

    /// <summary>A face this close to the deepest is taken without looking at the others again.</summary>
    private const double GoodEnough = 0.7;

    private readonly Polytope kept;
    private readonly PriorityQueue<int, double> waiting;
    private readonly Interval[] box;
    private readonly double[] extremes;
    private readonly double[] widths;

    /// <param name="dimension">The number of coordinates.</param>
    /// <param name="capacity">The most faces of a set to reduce.</param>
    /// <param name="pivotCap">The most pivots of one linear program.</param>
    public FaceSelector(int dimension, int capacity, int pivotCap)
    {
        kept = new Polytope(dimension, capacity, pivotCap, slots: capacity);
        waiting = new PriorityQueue<int, double>(capacity);
        box = new Interval[dimension];
        extremes = new double[2 * dimension * dimension];
        widths = new double[capacity];
    }

    /// <summary>The ends of the last reduced set along each coordinate, as points. They are not certified.</summary>
    public ReadOnlySpan<double> Extremes => extremes;

    /// <summary>Makes the set's frame its interval hull, and keeps at most <paramref name="cap"/> faces, the deepest first.</summary>
    public void Reduce(Polytope set, int cap)
    {
        set.Bounds(box, extremes);
        if (set.IsEmpty)
        {
            return;
        }

        kept.Reset(box);
        waiting.Clear();
        for (int face = 0; face < set.Count; face++)
        {
            Interval reach = kept.FrameRange(set.Normal(face));
            double depth = reach.High - set.Offset(face);
            if (depth > LeastDepth * reach.Width / 4)
            {
                widths[face] = Math.Max(Width(set.Normal(face), set.Offset(face)), 1e-6 * reach.Width);
                waiting.Enqueue(face, -depth / widths[face]);
            }
        }

        // Depths only shrink as faces are kept, so a stale depth is an upper bound, and each face's basis stays a warm start.
        while (kept.Count < cap && waiting.TryDequeue(out int face, out _))
        {
            double offset = set.Offset(face), floor = offset + (LeastDepth * widths[face]);
            double support = kept.EstimateSupport(set.Normal(face), face, floor);
            if (!(support > floor))
            {
                continue;
            }

            double depth = (support - offset) / widths[face];
            if (waiting.TryPeek(out _, out double next) && depth < -next * GoodEnough)
            {
                waiting.Enqueue(face, -depth);
            }
            else
            {
                kept.Cut(set.Normal(face), offset, set.Tag(face));
            }
        }

        set.CopyFrom(kept);
    }

    /// <summary>Roughly the set's width behind a face. Depths are shares of it, so that units and thin directions do not matter.</summary>
    private double Width(ReadOnlySpan<double> normal, double offset)
    {
        double least = offset;
        for (int first = 0; first < extremes.Length; first += normal.Length)
        {
            double value = 0;
            for (int coordinate = 0; coordinate < normal.Length; coordinate++)
            {
                value += normal[coordinate] * extremes[first + coordinate];
            }

            least = double.MinNative(least, value);
        }

        return offset - least;
    }
}

using SetEst.Estimator.Sets;

namespace SetEst.Estimator.Localization;

/// <summary>
/// An outer bound of the convex hull of sets of poses: their own faces and their joint footprint's, moved out to hold them all.
/// </summary>
internal sealed class Hull(Workbench bench)
{
    private readonly Polytope joined = bench.CreateSet();
    private readonly Polytope[] members = new Polytope[Math.Max(2, bench.Budget.Cells)];

    /// <summary>The hull, reduced to the budget, until the next call. Its footprint is left in the bench's outline.</summary>
    public Polytope Join(ReadOnlySpan<Polytope> sets)
    {
        PoseBox box = Workbench.FrameOf(sets[0]);
        foreach (Polytope set in sets)
        {
            box = new PoseBox(box.X.Hull(set.Frame[0]), box.Y.Hull(set.Frame[1]), box.Heading.Hull(set.Frame[2]));
        }

        Workbench.Reset(joined, box);
        sets.CopyTo(members);
        var union = new Union(members.AsSpan(0, sets.Length));
        union.CutByOutline(joined, bench.Outline);

        // A reduced set lists its faces deepest first.
        int share = ((2 * bench.Budget.Faces) + sets.Length - 1) / sets.Length;
        foreach (Polytope set in sets)
        {
            for (int index = 0; index < Math.Min(share, set.Count); index++)
            {
                Face face = Face.Of(set, index);
                union.Hold(face.Normal, face.Tilt).Cut(joined);
            }
        }

        bench.Selector.Reduce(joined, bench.Budget.Faces);
        return joined;
    }
}

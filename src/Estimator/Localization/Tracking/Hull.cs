using SetEst.Estimator.Sets;

namespace SetEst.Estimator.Localization;

/// <summary>Outer bounds of the convex hull of sets of poses. Each face is moved out until it holds every set, so all are sound.</summary>
internal sealed class Hull(Workbench bench)
{
    private readonly Polytope explained = bench.CreateSet();
    private readonly Polytope joined = bench.CreateSet();

    /// <summary>The hull of sets, reduced to the budget, until the next call. Its footprint is left in the bench's outline.</summary>
    public Polytope Join(ReadOnlySpan<Polytope> sets)
    {
        PoseBox box = Workbench.FrameOf(sets[0]);
        foreach (Polytope set in sets)
        {
            box = new PoseBox(box.X.Hull(set.Frame[0]), box.Y.Hull(set.Frame[1]), box.Heading.Hull(set.Frame[2]));
        }

        Workbench.Reset(joined, box);
        CutByOutline(joined, sets);

        // A reduced set lists its faces deepest first.
        int share = ((2 * bench.Budget.Faces) + sets.Length - 1) / sets.Length;
        foreach (Polytope set in sets)
        {
            for (int index = 0; index < Math.Min(share, set.Count); index++)
            {
                Face face = Face.Of(set, index);
                foreach (Polytope other in sets)
                {
                    face = other == set ? face : face.Holding(other);
                }

                face.Cut(joined);
            }
        }

        bench.Selector.Reduce(joined, bench.Budget.Faces);
        return joined;
    }

    /// <summary>
    /// Applies a reading that may be wrong. A pose stays if it explains the reading, or if it is in <paramref name="spare"/>,
    /// the poses that can afford one more wrong reading. Those are all in the track already, so its own faces stay valid.
    /// </summary>
    public void CutUnlessWrong(Track track, Polytope spare, in Sighting sighting)
    {
        Polytope set = track.Set;
        bench.MakeRoom(set, spare.Count + BeaconCutter.MostFaces + bench.Budget.Corners + 2);
        if (!track.View.Look(set, sighting.Mount))
        {
            return;
        }

        int known = set.Count;
        explained.CopyFrom(set);
        bench.Cutter.Cut(explained, track.View, sighting);
        var heading = explained.Range(2).Hull(spare.Range(2));
        if (explained.IsEmpty && spare.IsEmpty)
        {
            set.MarkEmpty();
            return;
        }

        track.View.Heading = track.View.Heading.Intersect(heading);
        new Face(default, 1, heading.High).Cut(set);
        new Face(default, -1, -heading.Low).Cut(set);
        for (int index = known; index < explained.Count && !explained.IsEmpty; index++)
        {
            Face.Of(explained, index).Holding(spare).Cut(set);
        }

        for (int index = 0; index < spare.Count && !spare.IsEmpty; index++)
        {
            Face.Of(spare, index).Holding(explained).Cut(set);
        }

        CutByOutline(set, [explained, spare]);
    }

    /// <summary>The faces that bridge from one set to another belong to neither; the joint footprint supplies the upright ones.</summary>
    private void CutByOutline(Polytope target, ReadOnlySpan<Polytope> sets)
    {
        if (!bench.Outline.Enclose(new JointProjection(sets)))
        {
            target.MarkEmpty();
            return;
        }

        foreach (PolygonBuilder.Line line in bench.Outline.Lines)
        {
            new Face(line.Normal, 0, line.Offset).Cut(target);
        }
    }
}

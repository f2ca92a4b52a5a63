using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>The intersection of at most a fixed number of zonotopes, in storage that is sized once.</summary>
public sealed class ZonotopeBundle : ConvexSet
{
    private readonly ConstrainedZonotope[] members;

    /// <summary>Makes a bundle with no member yet. Each member has room for at least one generator a coordinate.</summary>
    public ZonotopeBundle(int dimension, int memberCapacity, int generatorCapacity = 0)
        : base(dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(memberCapacity);
        ArgumentOutOfRangeException.ThrowIfNegative(generatorCapacity);
        members = new ConstrainedZonotope[memberCapacity];
        for (int member = 0; member < memberCapacity; member++)
        {
            members[member] = new ConstrainedZonotope(dimension, Math.Max(dimension, generatorCapacity), 0);
        }
    }

    /// <summary>The zonotopes. None has a constraint, but for the 0 = 1 of a bundle that an operation proved empty.</summary>
    public ReadOnlySpan<ConstrainedZonotope> Members => members.AsSpan(0, MemberCount);

    /// <summary>The number of zonotopes.</summary>
    public int MemberCount { get; private set; }

    /// <summary>The most zonotopes that fit.</summary>
    public int MemberCapacity => members.Length;

    /// <summary>Intersects with a copy of a zonotope: a constrained zonotope with no constraint.</summary>
    public void Add(ConstrainedZonotope zonotope)
    {
        ArgumentNullException.ThrowIfNull(zonotope);
        ArgumentOutOfRangeException.ThrowIfNotEqual(zonotope.ConstraintCount, 0, nameof(zonotope));
        if (MemberCount == MemberCapacity)
        {
            throw new InvalidOperationException($"The bundle already has the {MemberCapacity} members that it has room for.");
        }

        members[MemberCount].CopyFrom(zonotope);
        MemberCount++;
    }

    /// <summary>Removes every member. The bundle needs one again before an operation can read it.</summary>
    public void Clear() => MemberCount = 0;

    /// <summary>Becomes the interval hull of the reducer's draft and parallelotopes along its deepest faces.</summary>
    internal void Cover(Reducer reducer, bool exact) => MemberCount = reducer.Cover(members, exact);

    internal override void AppendTo(SetDraft draft)
    {
        if (MemberCount == 0)
        {
            throw new ArgumentException("A bundle with no member is not a bounded set.");
        }

        members[0].AppendTo(draft);
        foreach (ConstrainedZonotope member in Members[1..])
        {
            draft.IntersectLast(member);
        }
    }

    internal override void Assign(Reducer reducer)
    {
        MemberCount = 1;
        if (!reducer.Draft.TryWrite(members[0], members[0].GeneratorCapacity, 0))
        {
            Cover(reducer, exact: true);
        }
    }

    private protected override void AssignBox(ReadOnlySpan<Interval> box)
    {
        members[0].SetBox(box);
        MemberCount = 1;
    }
}

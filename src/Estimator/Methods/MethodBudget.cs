namespace SetEst.Estimator.Methods;

/// <summary>
/// Caps on the work and memory of a <see cref="SetEstimator"/>. A smaller budget gives a larger set, never a wrong one.
/// </summary>
public sealed record MethodBudget
{
    /// <summary>The most generators of the set, at least one for each state.</summary>
    public int Generators { get; init; } = 32;

    /// <summary>The most constraints of the set.</summary>
    public int Constraints { get; init; } = 24;

    /// <summary>The most pivots of one linear program.</summary>
    public int Pivots { get; init; } = 200;

    /// <summary>The most slopes that the corner bound tries for one output, from 1 to 256.</summary>
    public int LinearParts { get; init; } = 8;

    /// <summary>The most zonotopes of D-ZB's bundle, from 1 to 64.</summary>
    public int Members { get; init; } = 4;

    internal void Validate(int states)
    {
        RequireWithin(Generators, states, 1024, nameof(Generators));
        RequireWithin(Constraints, 0, 1024, nameof(Constraints));
        RequireWithin(Pivots, 0, int.MaxValue, nameof(Pivots));
        RequireWithin(LinearParts, 1, 256, nameof(LinearParts));
        RequireWithin(Members, 1, 64, nameof(Members));
    }

    internal static void RequireWithin(int value, int least, int most, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, most, name);
    }
}

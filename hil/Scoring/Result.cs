namespace SetEst.Hil.Scoring;

/// <summary>
/// How a scenario went. Its figures are named in lower case with the unit last, and are not a number where unknown.
/// </summary>
internal sealed record Result(string Name)
{
    public IReadOnlyList<string> Failures { get; init; } = [];

    /// <summary>Why it could not be run, if so.</summary>
    public string? Skipped { get; init; }

    /// <summary>Whether the node's first error came just after the rig had itself broken a timing bound.</summary>
    public bool RigWasLate { get; init; }

    public double Seconds { get; init; }

    public string NodeLog { get; init; } = "";

    public OrderedDictionary<string, double> Figures { get; init; } = [];

    public bool Failed => Failures.Count > 0;

    public double this[string figure] => Figures.GetValueOrDefault(figure, double.NaN);

    public static OrderedDictionary<string, double> FiguresOf(Judge judge) => new()
    {
        ["enclosures"] = judge.Judged,
        ["misses"] = judge.Misses,
        ["excused_misses"] = judge.Excused,
        ["restarts"] = judge.Restarts,
        ["area_m2"] = judge.Areas.Median,
        ["heading_rad"] = judge.Headings.Median,
        ["recovery_s"] = judge.LongestRecovery ?? double.NaN,
    };
}

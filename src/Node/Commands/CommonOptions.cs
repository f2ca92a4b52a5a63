using System.CommandLine;

namespace SetEst.Node.Commands;

/// <summary>Options that mean the same in every command that has them.</summary>
internal static class CommonOptions
{
    public static Option<string> Configuration(string description) =>
        new("--config") { Description = description, HelpName = "FILE" };

    public static Option<string[]> Overrides() => new("--set")
    {
        Description = "Override a configuration value with a TOML value, as in outliers.at_most=2. Repeatable.",
        HelpName = "section.key=VALUE",
    };

    public static Option<int?> Robot() => new("--robot")
    {
        Description = "The robot to read from a folder of the MRCLAM data set.",
        HelpName = "N",
    };
}

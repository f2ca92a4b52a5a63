using SetEst.Node.Pipeline;

namespace SetEst.Node.Logs;

/// <summary>Opens whatever a user names as a log.</summary>
internal static class ReplaySources
{
    public static IReplaySource Open(string log, int? robot, string? configuration, IReadOnlyList<string> overrides) =>
        LogFolder.Open(LogFiles.Locate(log, robot), configuration, overrides);
}

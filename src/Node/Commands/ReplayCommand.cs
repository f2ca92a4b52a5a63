using System.CommandLine;
using SetEst.Estimator.Localization;
using SetEst.Node.Comparison;
using SetEst.Node.Live;
using SetEst.Node.Logs;
using SetEst.Node.Messaging;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Commands;

/// <summary><c>setest replay</c>: stored samples through the estimator.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Argument<string> log = new("LOG")
    {
        Description = "A recording, a folder with odometry.csv and readings.csv, or a folder of the MRCLAM data set.",
    };

    private readonly Option<string> configuration = CommonOptions.Configuration(
        "The configuration. Default: robot.toml in the folder, or the recording's own.");
    private readonly Option<string[]> overrides = CommonOptions.Overrides();
    private readonly Option<int?> robot = CommonOptions.Robot();
    private readonly MethodOption method = new();
    private readonly Option<string> output = new("--out")
    {
        Description = "Write the enclosures as JSON lines, or their boxes if FILE ends in .csv. '-' is standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string> publish = CommonOptions.Publish("Publish enclosures and health, as a live node does.");
    private readonly Option<double?> rate = CommonOptions.Positive(
        "--rate", "X", "Play at X times real time. Default: as fast as possible.");

    private readonly Terminal terminal;

    public ReplayCommand(Terminal terminal)
        : base("replay", "Run a log through the estimator and summarize the result.")
    {
        this.terminal = terminal;
        Add(log);
        Add(configuration);
        Add(overrides);
        Add(output);
        Add(publish);
        Add(rate);
        Add(robot);
        Add(method);
        this.Does(Run);
    }

    private int Run(ParseResult parsed, CancellationToken interrupted)
    {
        IReplaySource source = ReplaySources.Open(
            parsed.GetRequiredValue(log),
            parsed.GetValue(robot),
            parsed.GetValue(configuration),
            parsed.GetValue(overrides) ?? []);
        Replay(source, parsed, interrupted).WriteTo(terminal.Error);
        return CommandRunner.Done;
    }

    private Summary Replay(IReplaySource source, ParseResult parsed, CancellationToken interrupted)
    {
        terminal.Warn(source.Warnings);
        LocalizerSettings settings = source.Configuration.Settings;
        string? path = parsed.GetValue(output);
        using var sinks = new SinkList();
        using TruthTrack? truth = source.OpenTruth();
        RunStatistics statistics = sinks.Add(new RunStatistics(settings));
        TruthScore? score = truth is null ? null : sinks.Add(new TruthScore(truth.At));
        if (parsed.GetValue(rate) is double speed)
        {
            sinks.Add(new Pacer(speed, interrupted));
        }

        ReplayBroadcast? broadcast =
            parsed.GetValue(publish) is { } endpoint ? sinks.Add(new ReplayBroadcast(settings, Endpoint.Check(endpoint))) : null;
        if (path is not null)
        {
            sinks.Add(new FileSink(path, source.Inputs, settings, terminal));
        }

        if (terminal.IsInteractive && (path != "-" || Console.IsOutputRedirected))
        {
            sinks.Add(new ProgressLine(terminal.Error, () => source.Progress));
        }

        var estimation = new Estimation(method.CreateLocalizer(parsed, settings), sinks.All);
        broadcast?.Start(estimation);
        source.Play(estimation, interrupted);
        estimation.Complete();
        return new Summary(estimation, statistics, score);
    }
}

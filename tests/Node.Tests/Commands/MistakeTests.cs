using SetEst.Node.Commands;
using SetEst.Node.Tests.Logs;

namespace SetEst.Node.Tests.Commands;

public sealed class MistakeTests : IDisposable
{
    private readonly ScratchLog log = new();

    public void Dispose() => log.Dispose();

    [Theory]
    [InlineData("replay @ --out --report @/page.html", "--out needs a value")]
    [InlineData("calibrate @ --out --ignore-truth", "--out needs a value")]
    [InlineData("replay @ --robot two", "--robot must be a whole number from 1 to 5, not 'two'")]
    [InlineData("echo --count -1", "--count must be a whole number")]
    [InlineData("replay @ --out @/new/", "it is a folder's name")]
    [InlineData("replay @/absent.mcap", "absent.mcap: no such file or folder")]
    [InlineData("replay @/readings.csv", "is a file but not a recording")]
    [InlineData("export @ --out @/new", "is a folder, not a file")]
    [InlineData("export @/absent/run.mcap --out @/new", "run.mcap: no such file")]
    [InlineData("export  --out @/new", "'': no such file")]
    public async Task AMistakeIsNamedAndWritesNothing(string line, string expected)
    {
        string[] before = Directory.GetFileSystemEntries(log.Folder);

        CommandResult result = await CommandResult.RunAsync([.. line.Split(' ').Select(word => word.Replace("@", log.Folder))]);

        Assert.Equal(2, result.Status);
        Assert.Contains(expected, result.Error);
        Assert.Equal(before.Order(), Directory.GetFileSystemEntries(log.Folder).Order());
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 601)]
    public async Task AClosedPipeEndsAReplayUnlessAReportIsWanted(bool reports, int lines)
    {
        using var output = new MemoryStream();
        var terminal = new Terminal(output, TextWriter.Null, false) { IsOutputClosed = () => true };
        string[] report = reports ? ["--report", log.PathOf("page.html")] : [];

        int status = await Program.RunAsync(["replay", log.Folder, "--out", "-", .. report], terminal);

        Assert.Equal((0, lines), (status, output.ToArray().Count(character => character == '\n')));
        Assert.Equal(reports, File.Exists(log.PathOf("page.html")));
    }

    [Theory]
    [InlineData("robot.toml", 0)]
    [InlineData("absent.toml", 2)]
    public async Task DiagnosticsOnAFullDiskDoNotChangeTheOutcome(string configuration, int expected)
    {
        using var full = new FullDisk();
        using var error = new BestEffortWriter(full);
        string[] arguments = ["replay", log.Folder, "--config", log.PathOf(configuration)];

        Assert.Equal(expected, await Program.RunAsync(arguments, new Terminal(Stream.Null, error, IsInteractive: true)));
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string? value) => throw new IOException("No space left on device");
    }
}

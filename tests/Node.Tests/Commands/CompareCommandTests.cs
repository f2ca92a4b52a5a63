using System.Xml.Linq;
using SetEst.Node.Tests.Logs;

namespace SetEst.Node.Tests.Commands;

public sealed class CompareCommandTests : IDisposable
{
    private readonly ScratchLog log = new();

    public void Dispose() => log.Dispose();

    [Theory]
    [InlineData("example1", 1, 2)]
    [InlineData("unicycle", 7, 6)]
    public async Task ItPrintsTheTableAndDrawsTheFigure(string example, int steps, int panels)
    {
        CommandResult result =
            await CommandResult.RunAsync(
                ["compare", example, "--seeds", "2", "--steps", $"{steps}", "--out", log.PathOf("a.svg")]);
        Assert.Equal(0, result.Status);
        Assert.Matches(@"step +rrsr +d-rrsr +d-zb +d-cz-corners +comb", result.Output);
        Assert.Matches($@"\n +{steps - 1}( +\d\.\d+e-\d){{5}}\s", result.Output);
        Assert.Contains("Outside a set: 0.", result.Output);
        ILookup<string?, XElement> shapes =
            XElement.Parse(log.Read("a.svg")).Descendants().ToLookup(shape => (string?)shape.Attribute("class"));
        Assert.Equal(panels, shapes["panel"].Count());

        // One in the legend, one for each step in the overview, and one in each close-up.
        Assert.All(["set rrsr", "set d-zb", "set comb"], set => Assert.Equal(1 + steps + (panels - 1), shapes[set].Count()));
        Assert.Equal(panels, shapes["truth"].Count());
    }

    [Fact]
    public async Task AFigureOnStandardOutputLeavesTheTableToStandardError()
    {
        CommandResult result = await CommandResult.RunAsync(["compare", "example1", "--seeds", "1", "--out", "-"]);
        Assert.Equal("svg", XElement.Parse(result.Output).Name.LocalName);
        Assert.Contains("Mean volume", result.Error);
    }

    [Theory]
    [InlineData("compare unicicle", "did you mean 'unicycle'?")]
    [InlineData("compare example1 --steps 0", "--steps must be a whole number from 1 to 1000")]
    [InlineData("compare example1 --seeds 99999", "--seeds must be a whole number from 1 to 1000")]
    [InlineData("compare example1 --out LOG/missing/a.svg", "its folder does not exist")]
    [InlineData("replay LOG --method d-zc", "unknown method 'd-zc'")]
    [InlineData("replay LOG --method comb --set outliers.at_most=1 --set outliers.in_any=9", "cannot honour [outliers]")]
    public async Task BadArgumentsAreExplained(string line, string message)
    {
        CommandResult result = await CommandResult.RunAsync([.. line.Split(' ').Select(word => word.Replace("LOG", log.Folder))]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task ReplayRunsTheNamedMethod()
    {
        async Task<CommandResult> Replay(params string[] more) =>
            await CommandResult.RunAsync(["replay", log.Folder, "--out", "-", .. more]);
        CommandResult byDefault = await Replay(), corners = await Replay("--method", "d-cz-corners");
        Assert.Equal(byDefault.Output, (await Replay("--method", "d-cz")).Output);
        Assert.NotEqual(byDefault.Output, corners.Output);
        Assert.Matches(@"truth inside +(\d+) of \1 ", corners.Error);
    }
}

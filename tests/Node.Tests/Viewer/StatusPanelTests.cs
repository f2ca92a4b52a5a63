using SetEst.Estimator.Localization;
using SetEst.Node.Live;
using SetEst.Node.Tests.Commands;
using SetEst.Node.Viewer;

namespace SetEst.Node.Tests.Viewer;

public sealed class StatusPanelTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task OnlyATerminalGetsThePanel(bool interactive)
    {
        CommandResult demo = await CommandResult.RunAsync(
            ["demo", "--duration", "0.3", "--publish", "tcp://127.0.0.1:0", "--view", "0"], interactive);

        Assert.Equal(0, demo.Status);
        Assert.Equal(interactive, demo.Error.Contains('\u001b', StringComparison.Ordinal));
    }

    [Fact]
    public void ShownBoundsHoldTheEnclosureThoughRounded()
    {
        var estimate = new Estimate(EnclosureStatus.Degraded, new PoseBox(new(1.004, 1.024), new(-3, -2), new(-4, 4)), 1);
        Assert.Equal(
            "degraded   x 1.01 ± 0.02 m   y -2.50 ± 0.51 m   heading unknown",
            Assert.Single(new StatusText(colour: false).Lines(estimate, null)));
    }

    [Fact]
    public void AStoppedTerminalHoldsNobodyUpAndGetsItsLinesAsText()
    {
        Enclosure enclosure = PageData.CreateEnclosure();
        using var terminal = new StoppedTerminal();
        using (var panel = new StatusPanel(terminal, colour: false))
        {
            Assert.True(SpinWait.SpinUntil(() => terminal.IsStuck, TimeSpan.FromMinutes(1)));
            for (int line = 0; line < 5000; line++)
            {
                panel.DeviceWorks("\u001b[2J", "driver");
                panel.Write(enclosure);
            }

            terminal.Resumed.Set();
            Assert.True(SpinWait.SpinUntil(() => terminal.Writes >= 2, TimeSpan.FromMinutes(1)));
        }

        Assert.Equal(1024, terminal.Text.Split(@"\u001b[2J (driver) is working").Length - 1);
    }

    private sealed class StoppedTerminal : StringWriter
    {
        public ManualResetEventSlim Resumed { get; } = new();

        public bool IsStuck { get; private set; }

        public int Writes { get; private set; }

        public string Text { get; private set; } = "";

        public override void Write(string? value)
        {
            IsStuck = true;
            Resumed.Wait();
            Text += value;
            Writes++;
        }
    }
}

using System.Diagnostics;
using System.Text.Json;
using SetEst.Drivers.Devices;
using SetEst.Drivers.Simulation;
using SetEst.Node.Configuration;
using SetEst.Node.Live;
using SetEst.Node.Messaging;
using SetEst.Node.Tests.Live;
using SetEst.Node.Tests.Logs;

namespace SetEst.Node.Tests.Commands;

public class LiveCommandTests
{
    private static readonly string Examples = Path.Join(ExampleLog.Folder, "../../config");

    public static TheoryData<string> ExampleFiles =>
        [.. Directory.GetFiles(Examples, "*.toml").Select(Path.GetFileName).OfType<string>()];

    [Theory]
    [MemberData(nameof(ExampleFiles))]
    public void EachExampleIsCompleteForALiveRun(string name)
    {
        RobotConfiguration configuration = ConfigurationReader.ReadFile(Path.Join(Examples, name), []);
        using var devices = DeviceSet.Of(configuration, new NodeClock());
        Assert.Empty(configuration.Warnings);
        Assert.Same(configuration, LiveDefaults.Apply(configuration));
        Assert.Contains(devices.All, device => device.Role == DeviceRole.Sensor);
    }

    [Fact]
    public void ATimingErrorThatIsNotStatedGetsItsDefault()
    {
        RobotConfiguration configuration = CirclingRobot.OverZeroMq(overrides: ["motion.timing_error=0", "sensor.name='0'"]);
        Assert.Equal((0, 0.01), (configuration.Settings.Motion.TimingError, configuration.Settings.Sensors[0].TimingError));
    }

    [Theory]
    [InlineData("odometry={}", "odometry.driver is missing")]
    [InlineData("odometry={driver='roboclaw', port='a'}", "needs odometry.metres_per_tick")]
    [InlineData("odometry.driver=zeromq", "must be tcp://HOST:PORT")]
    [InlineData("odometry.driver=gpio-quadrature", "left_pins is missing")]
    [InlineData("odometry={left_pins=[1, 2], right_pins=[2, 3]}", "four different pins")]
    [InlineData("sensor.port=wheels", "each device needs its own")]
    [InlineData("gyro.axis=x", "gyro.driver is missing")]
    public async Task RunRefusesAConfigurationThatCannotWork(string change, string cause)
    {
        using var scratch = new Scratch();
        CommandResult result =
            await CommandResult.RunAsync(["run", "--config", scratch.WriteRobot("create2", "dwm1001"), "--set", change]);
        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("demo", "--duration", "-1")]
    [InlineData("demo", "--duration", "NaN")]
    [InlineData("demo", "--publish", "5556")]
    [InlineData("echo", "ipc:///tmp/a")]
    [InlineData("run")]
    public async Task ABadArgumentIsRefused(params string[] arguments) =>
        Assert.Equal(2, (await CommandResult.RunAsync(arguments)).Status);

    [Fact]
    public async Task EchoPrintsWhatTheDemoPublishesAndTheDemoHoldsItsTruth()
    {
        string endpoint = FreeEndpoint();
        Task<CommandResult> echo =
            CommandResult.RunAsync(["echo", endpoint, "--topic", "enclosure", "--count", "3", "--duration", "60"]);
        do
        {
            // A busy machine may need another run before the subscriber has connected.
            CommandResult demo = await CommandResult.RunAsync(["demo", "--duration", "2", "--publish", endpoint]);
            Assert.Equal(0, demo.Status);
            Assert.DoesNotContain("first missed", demo.Error, StringComparison.Ordinal);
            Assert.Contains("truth inside", demo.Error, StringComparison.Ordinal);
        }
        while (!echo.IsCompleted);

        JsonElement[] lines = (await echo).JsonLines;
        Assert.Equal(3, lines.Length);
        Assert.Equal("outside", lines[2].GetProperty("zones").GetProperty("east rack").GetString());
    }

    [Fact]
    public void TheDemosRouteClosesAndKeepsItsLimits()
    {
        Route route = DemoScene.Create(DemoScene.Configure([])).Route;
        for (double time = 0; time < 2 * route.LapTime; time += 0.01)
        {
            (var from, var to) = (route.At(time).Pose, route.At(time + 0.01).Pose);
            Assert.Equal(0.007, double.Hypot(to.X - from.X, to.Y - from.Y), 5);
            Assert.InRange(Math.IEEERemainder(to.Heading - from.Heading, Math.Tau), -0.008, 0.008);
        }
    }

    [Fact]
    public async Task AReplayPublishesItsEnclosuresAtTheRateAsked()
    {
        string endpoint = FreeEndpoint();
        Task<CommandResult> echo = CommandResult.RunAsync(["echo", endpoint, "--count", "200", "--duration", "60"]);
        var elapsed = Stopwatch.StartNew();
        CommandResult replay =
            await CommandResult.RunAsync(["replay", ExampleLog.Folder, "--publish", endpoint, "--rate", "25", "--out", "-"]);
        Assert.True(elapsed.Elapsed.TotalSeconds > 60.0 / 25);
        JsonElement[] written = replay.JsonLines;
        JsonElement[] heard = [.. (await echo).JsonLines.Where(line => line.GetProperty("topic").GetString() == "enclosure")];
        Assert.NotEmpty(heard);
        Assert.All(heard, line => Assert.Equal(
            written[line.GetProperty("sequence").GetInt32()].GetProperty("set").GetRawText(),
            line.GetProperty("set").GetRawText()));
    }

    private static string FreeEndpoint()
    {
        using var probe = new Publisher("tcp://127.0.0.1:0");
        return probe.Address;
    }
}

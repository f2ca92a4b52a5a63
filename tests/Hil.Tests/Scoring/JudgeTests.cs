using System.Xml.Linq;
using SetEst.Hil.Scenarios;
using SetEst.Hil.Scoring;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Tests.Scoring;

public class JudgeTests
{
    private const string Kidnap = "fault = [{ kind = 'kidnap', at = 3, x = -2 }]";

    [Fact]
    public void ArrivingLateIsNoFailureUnlessTheScenarioSaysSo()
    {
        Assert.Empty(Watch("", lateness: 30).Failures());
        Assert.Contains("latency", Assert.Single(Watch("expect.latency = 1", lateness: 30).Failures()), StringComparison.Ordinal);
    }

    [Fact]
    public void OneMissFails()
    {
        Judge judge = Watch("", isWrong: time => time == 5);
        Assert.Equal((1, 5.0), (judge.Misses, judge.FirstError));
        Assert.StartsWith("lost the truth: at 5.000 s", Assert.Single(judge.Failures()), StringComparison.Ordinal);
    }

    [Fact]
    public void AKidnappingExcusesMissesOnlyUntilTheRestart()
    {
        Judge judge = Watch(Kidnap, isWrong: time => time is > 3 and < 4, restartAt: 4);
        Assert.Empty(judge.Failures());
        Assert.Equal((0, 3, 1.25), (judge.Misses, judge.Excused, judge.LongestRecovery));
        Assert.Equal(1, Watch(Kidnap, isWrong: time => time is > 3 and <= 4, restartAt: 4).Misses);
        Assert.Equal(1, Watch(Kidnap, isWrong: time => time == 2.75, restartAt: 4).Misses);
    }

    [Theory]
    [InlineData(Kidnap, -1, "no recovery from kidnap")]
    [InlineData("", 4, "restarted though")]
    [InlineData("expect.area = 0.0001", -1, "the median area")]
    [InlineData("expect.statuses = ['degraded']", -1, "no enclosure was degraded")]
    [InlineData("expect.misses = true", -1, "the node was meant to lose the truth")]
    public void HoldingTheTruthIsNotEnough(string scenario, double restartAt, string failure) =>
        Assert.StartsWith(failure, Assert.Single(Watch(scenario, restartAt: restartAt).Failures()), StringComparison.Ordinal);

    [Theory]
    [InlineData(0.5, "times must rise")]
    [InlineData(1e9, "times must rise")]
    [InlineData(4, "enclosures stopped")]
    public void TimesMustRiseWithoutHoles(double second, string failure)
    {
        var judge = new Judge(Scenes.Parse(""));
        Array.ForEach([0.5, second], time => judge.Add(Scenes.Around(new Pose(5, 4, 0), 3.14, time), time, arrival: 5));
        Assert.StartsWith(failure, Assert.Single(judge.Failures()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.002, 0)]
    public void OnlyADoubtAboutTheClockAllowsATruthFromAnotherTime(double doubt, int misses)
    {
        Scenario scenario = Scenes.Parse("");
        var judge = new Judge(scenario);
        judge.Add(Scenes.Around(scenario.CreateWorld().PoseAt(1.002)!.Value, 1e-4), 1, 1, doubt);
        Assert.Equal(misses, judge.Misses);
    }

    [Fact]
    public void TheReportCountsVerdictsAndSurvivesControlCharacters()
    {
        Result[] results = [new("a"), new("b") { Failures = ["<lost>\0"], NodeLog = "\e[2J" }, new("c") { Skipped = "remote" }];
        XElement suite = XDocument.Parse(JUnitReport.Of(results).ToString()).Descendants("testsuite").Single();
        Assert.Equal(
            (3, 1, 1), ((int)suite.Attribute("tests")!, (int)suite.Attribute("failures")!, (int)suite.Attribute("skipped")!));
        Assert.Equal("<lost>?", suite.Descendants("failure").Single().Value);
    }

    /// <summary>Four tight enclosures a second.</summary>
    private static Judge Watch(string text, Func<double, bool>? isWrong = null, double restartAt = -1, double lateness = 0)
    {
        Scenario scenario = Scenes.Parse(text);
        (Judge judge, IWorld world) = (new Judge(scenario), scenario.CreateWorld());
        for (double time = 0; time <= scenario.Duration; time += 0.25)
        {
            Pose pose = world.PoseAt(time)!.Value.Plus(new Pose(0, 0, 0.011), isWrong?.Invoke(time) == true ? 1 : 0);
            judge.Add(Scenes.Around(pose, 0.01, time, time == restartAt ? "restarted" : "ok"), time, time + lateness);
        }

        return judge;
    }
}

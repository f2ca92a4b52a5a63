using System.CommandLine;
using SetEst.Drivers.Devices;
using SetEst.Node.Configuration;
using SetEst.Node.Live;
using SetEst.Node.Viewer;

namespace SetEst.Node.Commands;

/// <summary><c>setest demo</c>: the node on a simulated robot.</summary>
internal sealed class DemoCommand(Terminal terminal)
    : LiveCommand("demo", "Run the whole node on a simulated robot, with no files or hardware.", terminal, ViewAddress.Usual)
{
    protected override int StatusInterval => 1;

    protected override RobotConfiguration Configure(ParseResult parsed, IReadOnlyList<string> settings) =>
        DemoScene.Configure(settings);

    protected override DeviceSet Attach(RobotConfiguration configuration, NodeClock clock) =>
        DeviceSet.Simulated(configuration, DemoScene.Create(configuration), clock);
}

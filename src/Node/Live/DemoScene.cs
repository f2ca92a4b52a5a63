using SetEst.Drivers.Simulation;
using SetEst.Estimator.Numerics;
using SetEst.Node.Configuration;

namespace SetEst.Node.Live;

/// <summary>
/// A robot on its round of a small warehouse: between two racks, through a loading bay, and blind for a while behind a rack.
/// </summary>
internal static class DemoScene
{
    private const double SensorAhead = 0.15;

    private const string Map = """
        beacon,x,y
        A,0.3,0.3
        B,6.0,0.2
        C,11.7,0.3
        D,11.8,4.0
        E,11.7,7.7
        F,6.0,7.8
        G,0.3,7.7
        H,0.2,4.0

        """;

    private static readonly string Robot = $$"""
        # The simulated robot of `setest demo`.
        [map]
        beacons = "beacons.csv"
        x = [0, 12]
        y = [0, 8]

        [start]
        x = [1.7, 2.7]
        y = [0.8, 1.8]
        heading = [-0.3, 0.3]

        [motion]
        forward_error = { fixed = 0.002, per_metre = 0.025 }
        lateral_error = { fixed = 0.002, per_metre = 0.025 }
        heading_error = { fixed = 0.008, per_metre = {{Scene.OdometryError}}, per_radian = 0.022 }
        timeout = 0.5
        max_speed = 1.0
        max_turn_rate = 1.5

        [[sensor]]
        name = "front"
        mount = { x = {{SensorAhead}} }
        timeout = 1.0
        range_error = 0.1
        bearing_error = 0.05

        [outliers]
        at_most = 1
        in_any = 40

        [robot]
        radius = 0.25

        [[zone]]
        name = "west rack"
        polygon = [[2.5, 2.6], [4.8, 2.6], [4.8, 5.4], [2.5, 5.4]]

        [[zone]]
        name = "east rack"
        polygon = [[7.2, 2.6], [9.5, 2.6], [9.5, 6.0], [7.2, 6.0]]

        [[zone]]
        name = "loading bay"
        polygon = [[9.0, 0.4], [11.5, 0.4], [11.5, 3.2], [9.9, 3.2], [9.9, 2.2], [9.0, 2.2]]

        """;

    private static readonly Point[] Waypoints =
        [new(1.3, 1.3), new(6, 1.3), new(6, 6.7), new(10.7, 6.7), new(10.7, 1.3), new(6, 1.3), new(6, 6.7), new(1.3, 6.7)];

    public static RobotConfiguration Configure(IReadOnlyList<string> overrides) =>
        ConfigurationReader.Read(new ConfigurationSource("demo", Robot, overrides) { Map = new MapSource("demo beacons", Map) });

    public static Scene Create(RobotConfiguration configuration) => new(
        new Route(Waypoints, radius: 0.9, speed: 0.7), configuration.Settings.Beacons, SensorAhead, Reach: 6, Blind: (13.5, 19),
        WrongEvery: 151);
}

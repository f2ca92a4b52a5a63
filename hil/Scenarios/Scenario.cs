using System.Text.Json;
using SetEst.Hil.Emulators;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Scenarios;

/// <summary>Where errors lie within their bounds: anywhere, always at the top, or at either end.</summary>
internal enum Noise
{
    Uniform,
    Biased,
    Edge,
}

/// <summary>One test of the node. Its times count from when the node is ready and the robot sets off.</summary>
internal sealed record Scenario
{
    public required string Name { get; init; }

    public required double Duration { get; init; }

    public required int Seed { get; init; }

    public required Noise Noise { get; init; }

    public required Site Site { get; init; }

    public required Route Route { get; init; }

    public required OdometrySetup Odometry { get; init; }

    public required IReadOnlyList<SensorSetup> Sensors { get; init; }

    public required IReadOnlyList<Fault> Faults { get; init; }

    public required NodeSetup Node { get; init; }

    public required Expectation Expect { get; init; }

    /// <summary>Played in place of the simulated robot, if there is one.</summary>
    public RecordedLog? Log { get; init; }

    public IEnumerable<DeviceSetup> Devices => [Odometry, .. Sensors];

    /// <summary>Each call gives the same world afresh, so that threads need not share one.</summary>
    public IWorld CreateWorld() => Log ?? (IWorld)new SimulatedWorld(this);
}

internal sealed record Beacon(string Id, double X, double Y, double? Z = null, double Tolerance = 0);

internal sealed record Site((double Low, double High) X, (double Low, double High) Y, IReadOnlyList<Beacon> Beacons);

/// <summary>Waypoints that the robot visits round and round; backwards if the speed is negative.</summary>
internal sealed record Route(IReadOnlyList<(double X, double Y)> Waypoints, double Speed, double TurnRate)
{
    public double Acceleration { get; init; }

    public double TurnAcceleration { get; init; }

    /// <summary>Seconds for one swing to the left and back, at the full turn rate, on top of the steering; 0 for none.</summary>
    public double Weave { get; init; }
}

/// <summary>What the node is told, apart from what follows from the devices.</summary>
internal sealed record NodeSetup(bool KnowsStart, double BoundsScale, bool Records, IReadOnlyList<string> Overrides);

/// <summary>What a run must show, beyond holding the truth. A limit that is not given is infinite.</summary>
internal sealed record Expectation
{
    public double Area { get; init; } = double.PositiveInfinity;

    public double Heading { get; init; } = double.PositiveInfinity;

    public double Latency { get; init; } = double.PositiveInfinity;

    public double Recovery { get; init; } = double.PositiveInfinity;

    public double Memory { get; init; } = double.PositiveInfinity;

    public double MemoryGrowth { get; init; } = double.PositiveInfinity;

    /// <summary>Turns the test round: the rig must catch the node losing the truth.</summary>
    public bool Misses { get; init; }

    public IReadOnlyList<string> Statuses { get; init; } = [];

    /// <summary>Keys of the health message that must come to count something.</summary>
    public IReadOnlyList<string> Counters { get; init; } = [];

    /// <summary>Texts that the node must write to standard error.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

internal abstract record DeviceSetup(string Name, DeviceModel Model, double Rate, double TimingError)
{
    public required int Baud { get; init; }

    /// <summary>Seconds from a measurement to its first byte, of which the node is told.</summary>
    public double Latency { get; init; }
}

/// <summary>The three errors are shares of what the wheels report.</summary>
internal sealed record OdometrySetup(DeviceModel Model, double Rate, double TimingError)
    : DeviceSetup("odometry", Model, Rate, TimingError)
{
    public required double MetresPerTick { get; init; }

    public required double Track { get; init; }

    public required double DistanceError { get; init; }

    public required double SideSlip { get; init; }

    public required double TurnError { get; init; }
}

internal sealed record SensorSetup(string Name, DeviceModel Model, double Rate, double TimingError)
    : DeviceSetup(Name, Model, Rate, TimingError)
{
    public required Pose Mount { get; init; }

    public required double Height { get; init; }

    public required double Reach { get; init; }

    public required double RangeError { get; init; }

    public required double BearingError { get; init; }

    public required int BearingSign { get; init; }
}

internal static class EnumSpelling
{
    public static string Spelling(this Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}

using SetEst.Node.Configuration.Toml;

namespace SetEst.Node.Configuration;

/// <summary>The hardware of a robot.</summary>
/// <param name="Odometry">The source of motion.</param>
/// <param name="Sensors">One for each of the localizer's sensors, in the same order.</param>
internal sealed record DeviceSettings(OdometryDevice Odometry, IReadOnlyList<SensorDevice> Sensors);

/// <summary><c>[odometry]</c>. A replay needs no driver, and the wheel geometry only for a log in ticks.</summary>
internal sealed record OdometryDevice(Place Place, string? Driver, string? Port, double? MetresPerTick, double? Track);

/// <summary>The device keys of one <c>[[sensor]]</c>. A replay needs none of them.</summary>
internal sealed record SensorDevice(Place Place, string? Driver, string? Port);

/// <summary>Reads the keys that describe hardware.</summary>
internal static class DeviceReader
{
    /// <summary>The top-level sections that belong to devices.</summary>
    public static IReadOnlyList<string> Sections { get; } = ["odometry"];

    /// <summary>The keys of a <c>[[sensor]]</c> that belong to its device.</summary>
    public static IReadOnlyList<string> SensorKeys { get; } = ["driver", "port"];

    public static DeviceSettings Read(Section root, IReadOnlyList<Section> sensors) =>
        new(ReadOdometry(root.Table("odometry")), [.. sensors.Select(ReadSensor)]);

    private static OdometryDevice ReadOdometry(Section odometry) => new(
        odometry.Allow("driver", "port", "metres_per_tick", "track").Place,
        odometry["driver"]?.Choice("arduino-bridge", "roboclaw", "create2", "gpio-quadrature", "zeromq"),
        odometry["port"]?.Text(),
        odometry["metres_per_tick"]?.Positive(),
        odometry["track"]?.Positive());

    private static SensorDevice ReadSensor(Section sensor) => new(
        sensor.Place,
        sensor["driver"]?.Choice("linktrack-aoa", "linktrack", "dwm1001", "ublox-aoa", "zeromq"),
        sensor["port"]?.Text());
}

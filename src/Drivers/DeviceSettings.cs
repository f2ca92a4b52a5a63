using SetEst.Drivers.Odometry;

namespace SetEst.Drivers;

/// <summary>The odometry's device and its wiring.</summary>
/// <param name="Driver">One of <see cref="DeviceCatalog.OdometryDrivers"/>.</param>
/// <param name="Wheels">The geometry, the limits and the bound on the timing error.</param>
internal sealed record OdometryDeviceSettings(string Driver, WheelSettings Wheels)
{
    /// <summary>A serial port's path, or a ZeroMQ endpoint.</summary>
    public string Port { get; init; } = "";

    /// <summary>Null for the driver's usual rate.</summary>
    public int? Baud { get; init; }

    /// <summary>Seconds between samples.</summary>
    public double Period { get; init; } = 0.02;

    /// <summary>A RoboClaw's packet address.</summary>
    public byte Address { get; init; } = 0x80;

    /// <summary>Whether the device's first channel is the right wheel.</summary>
    public bool SwapWheels { get; init; }

    /// <summary>-1 if the left wheel counts down when the robot drives forward.</summary>
    public int LeftSign { get; init; } = 1;

    /// <summary>-1 if the right wheel counts down when the robot drives forward.</summary>
    public int RightSign { get; init; } = 1;

    /// <summary>The GPIO lines of left A, left B, right A and right B.</summary>
    public IReadOnlyList<int> Pins { get; init; } = [];

    /// <summary>The number of /dev/gpiochipN. Null for the chip of a Raspberry Pi's header.</summary>
    public int? Chip { get; init; }
}

/// <summary>A beacon sensor's device.</summary>
/// <param name="Driver">One of <see cref="DeviceCatalog.SensorDrivers"/>.</param>
/// <param name="Port">A serial port's path, or a ZeroMQ endpoint.</param>
/// <param name="TimingError">How far a stamp may be from the instant of its measurement.</param>
/// <param name="Baud">Null for the driver's usual rate.</param>
internal sealed record SensorDeviceSettings(string Driver, string Port, double TimingError, int? Baud = null);

/// <summary>A gyro on an I2C bus.</summary>
/// <param name="Driver">One of <see cref="DeviceCatalog.GyroDrivers"/>.</param>
/// <param name="Bus">The number of /dev/i2c-N.</param>
/// <param name="Address">0x68, or 0x69 with the pin AD0 high.</param>
/// <param name="Axis">The chip's axis that is vertical: 0 for x, 1 for y, 2 for z.</param>
/// <param name="Sign">-1 if that axis points down.</param>
internal sealed record GyroSettings(string Driver, int Bus = 1, int Address = 0x68, int Axis = 2, int Sign = 1);

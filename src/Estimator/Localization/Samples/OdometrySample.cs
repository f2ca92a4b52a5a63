namespace SetEst.Estimator.Localization;

/// <summary>What an <see cref="OdometrySample"/> measures.</summary>
public enum OdometryKind
{
    /// <summary>The distance and turn since the previous sample.</summary>
    Increment,

    /// <summary>The speed and turn rate, held until the next sample.</summary>
    Velocity,

    /// <summary>The motion since the previous sample is not known, as after a counter's reset.</summary>
    Unknown,
}

/// <summary>One sample of odometry, before corrections.</summary>
/// <param name="Time">Seconds, before the motion's time offset.</param>
/// <param name="Kind">What the two values mean.</param>
/// <param name="Linear">Metres, or metres a second.</param>
/// <param name="Angular">Radians, or radians a second.</param>
/// <param name="DistanceDoubt">
/// Metres by which an increment may be wrong beyond the stated bounds, as after missed encoder edges.
/// </param>
/// <param name="TurnDoubt">Radians by which an increment may be wrong beyond the stated bounds.</param>
public readonly record struct OdometrySample(
    double Time, OdometryKind Kind, double Linear, double Angular, double DistanceDoubt = 0, double TurnDoubt = 0)
{
    /// <summary>The motion since the previous sample. The first sample only starts the clock.</summary>
    public static OdometrySample Increment(double time, double distance, double turn) =>
        new(time, OdometryKind.Increment, distance, turn);

    /// <summary>Rates that hold until the next sample.</summary>
    public static OdometrySample Velocity(double time, double speed, double turnRate) =>
        new(time, OdometryKind.Velocity, speed, turnRate);

    /// <summary>A sample that only says that the motion since the previous one is not known.</summary>
    public static OdometrySample Unknown(double time) => new(time, OdometryKind.Unknown, 0, 0);
}

namespace SetEst.Drivers.Odometry;

/// <summary>The wheels of a differential drive, and what their counters can plausibly do.</summary>
/// <param name="MetresPerTick">A wheel's travel for one count.</param>
/// <param name="Track">Metres between the wheels.</param>
internal sealed record WheelSettings(double MetresPerTick, double Track)
{
    /// <summary>
    /// The counters' width, 16 or 32. Null if not known, as in a log: then a wrap at either width is recognized.
    /// </summary>
    public int? CounterBits { get; init; }

    /// <summary>The robot's speed limit, if stated.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    /// <summary>The robot's turn rate limit, if stated.</summary>
    public double MaxTurnRate { get; init; } = double.PositiveInfinity;

    /// <summary>How far a time stamp may be from the instant of its counts.</summary>
    public double TimingError { get; init; }

    /// <summary>Over a longer time between samples the path need not be one arc, so the motion counts as unknown.</summary>
    public double LongestGap { get; init; } = double.PositiveInfinity;

    /// <summary>The fastest that a wheel rolls within the limits; infinite without them.</summary>
    public double MaxWheelSpeed => MaxSpeed + (MaxTurnRate * Track / 2);
}

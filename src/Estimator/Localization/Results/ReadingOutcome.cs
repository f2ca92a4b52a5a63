using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Localization;

/// <summary>What the localizer concluded about a reading.</summary>
public enum ReadingVerdict
{
    /// <summary>It was applied, and nothing shows it to be wrong.</summary>
    Used,

    /// <summary>No pose of the set explains it, so it is one of the allowed outliers.</summary>
    ProvenWrong,

    /// <summary>It took part in the contradiction that restarted the set.</summary>
    Contradictory,
}

/// <summary>A reading of a step, as the bands that the truth keeps if the reading keeps its bounds.</summary>
/// <param name="Sensor">The sensor's place in <see cref="LocalizerSettings.Sensors"/>.</param>
/// <param name="Beacon">The beacon's place in <see cref="LocalizerSettings.Beacons"/>.</param>
/// <param name="Range">The level distance from the sensor to the beacon; from 0 to infinity if not measured.</param>
/// <param name="Bearing">The beacon's direction from the sensor, against the robot's heading; unbounded if not measured.</param>
/// <param name="Verdict">What became of it.</param>
public readonly record struct ReadingOutcome(int Sensor, int Beacon, Interval Range, Interval Bearing, ReadingVerdict Verdict);

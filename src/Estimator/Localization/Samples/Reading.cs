namespace SetEst.Estimator.Localization;

/// <summary>One sighting of one beacon, before corrections.</summary>
/// <param name="Time">Seconds, before the sensor's time offset.</param>
/// <param name="Sensor">The sensor's place in <see cref="LocalizerSettings.Sensors"/>.</param>
/// <param name="Beacon">The beacon's place in <see cref="LocalizerSettings.Beacons"/>.</param>
/// <param name="Range">Metres, if measured.</param>
/// <param name="Bearing">Radians from the sensor's axis, if measured.</param>
public readonly record struct Reading(double Time, int Sensor, int Beacon, double? Range, double? Bearing);

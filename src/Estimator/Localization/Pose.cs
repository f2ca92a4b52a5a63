using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Localization;

/// <summary>A place and a direction in the plane.</summary>
/// <param name="X">Metres forward, or along the map's x axis.</param>
/// <param name="Y">Metres to the left, or along the map's y axis.</param>
/// <param name="Heading">Radians counter-clockwise from the x axis.</param>
public readonly record struct Pose(double X, double Y, double Heading);

/// <summary>A range for each coordinate of a pose.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Heading">Radians. A heading is inside if some whole number of turns brings it into this range.</param>
public readonly record struct PoseBox(Interval X, Interval Y, Interval Heading)
{
    /// <summary>Any place, any heading.</summary>
    public static PoseBox Anywhere => new(Interval.Entire, Interval.Entire, Interval.Entire);
}

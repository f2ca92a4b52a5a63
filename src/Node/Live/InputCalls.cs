using SetEst.Drivers.Devices;
using SetEst.Estimator.Localization;
using SetEst.Node.Pipeline;

namespace SetEst.Node.Live;

/// <summary>The one place where an input becomes a call on the localizer, live and in the replay of a recording.</summary>
internal static class InputCalls
{
    public static Refusal Apply(this Estimation estimation, in Input input)
    {
        switch (input.Kind)
        {
            case InputKind.Odometry:
                return estimation.Localizer.Add(input.Odometry);
            case InputKind.Reading:
                return estimation.Localizer.Add(input.Reading);
            case InputKind.Pose:
                return estimation.Localizer.SetPose(input.Time, input.Box);
            case InputKind.Skip:
                estimation.Localizer.SkipReadings(input.Count);
                return Refusal.None;
            default:
                estimation.Advance(input.Time);
                return Refusal.None;
        }
    }
}

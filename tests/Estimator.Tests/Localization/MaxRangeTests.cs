using SetEst.Estimator.Localization;

namespace SetEst.Estimator.Tests.Localization;

public class MaxRangeTests
{
    [Theory]
    [InlineData(5.5, true)]
    [InlineData(double.PositiveInfinity, false)]
    public void ClippedRangesLoseThePoseUnlessTheLimitIsStated(double limit, bool holds)
    {
        Scene scene = Scene.Circle(Scene.Room with { Sensors = [Scene.Room.Sensors[0] with { MaxRange = limit }] }, steps: 100);
        Reading[] clipped = [.. scene.Readings.Select(reading => reading with { Range = Math.Min(reading.Range ?? 0, 5.5) })];

        var steps = (scene with { Readings = clipped }).Play().ToList();

        Assert.Equal(clipped.Length, steps.Sum(step => step.Readings.Length));
        Assert.Equal(
            holds, steps.All(step => step.Status == EnclosureStatus.Ok && step.Holds(Scene.Circling(default, step.Time))));
    }
}

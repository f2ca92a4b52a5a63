using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Localization;

public class ZoneTests
{
    // A U that opens upward, with arms 2 m wide about a gap of 2 m.
    private static readonly Point[] Horseshoe =
        [new(-3, -2), new(3, -2), new(3, 4), new(1, 4), new(1, 0), new(-1, 0), new(-1, 4), new(-3, 4)];

    [Theory]
    [InlineData(0, 2, 0.2, 0.79, ZoneVerdict.Outside)]
    [InlineData(0, 2, 0.2, 0.81, ZoneVerdict.Undecided)]
    [InlineData(2, 2, 0.2, 0.79, ZoneVerdict.Inside)]
    [InlineData(2, 2, 0.2, 0.81, ZoneVerdict.Undecided)]
    [InlineData(4, 5, 0.5, 0.7, ZoneVerdict.Outside)]
    [InlineData(4, 5, 0.5, 0.71, ZoneVerdict.Undecided)]
    [InlineData(-5, 0, 0, 0, ZoneVerdict.Outside)]
    [InlineData(-2, 0, 0, 0, ZoneVerdict.Inside)]
    [InlineData(3, 1, 0, 0, ZoneVerdict.Undecided)]
    [InlineData(0, 0, 8, 0, ZoneVerdict.Undecided)]
    public void TheVerdictFollowsTheExactDistance(double x, double y, double halfWidth, double radius, ZoneVerdict expected) =>
        Assert.Equal([expected, expected], Judge(x, y, halfWidth, radius));

    [Fact]
    public void NoSampledPlaceOfTheRobotContradictsAVerdict()
    {
        var random = new Random(3);
        Dictionary<ZoneVerdict, int> counts = [];
        for (int trial = 0; trial < 300; trial++)
        {
            (double x, double y, double halfWidth, double radius) = ((8 * random.NextDouble()) - 4, (8 * random.NextDouble()) - 3,
                0.4 * random.NextDouble(), 0.4 * random.NextDouble());
            ZoneVerdict verdict = Judge(x, y, halfWidth, radius)[0];
            counts[verdict] = counts.GetValueOrDefault(verdict) + 1;
            for (int sample = 0; sample < 200 && verdict != ZoneVerdict.Undecided; sample++)
            {
                Point place = new Point(x, y) + (halfWidth * new Point(random.Next(-1, 2), random.Next(-1, 2)))
                    + (radius * Point.Direction(sample));
                bool isInside = Math.Abs(place.X) < 3 && place.Y is > -2 and < 4 && !(Math.Abs(place.X) < 1 && place.Y > 0);
                Assert.Equal(verdict == ZoneVerdict.Inside, isInside);
            }
        }

        Assert.All(Enum.GetValues<ZoneVerdict>(), verdict => Assert.True(counts[verdict] > 30));
    }

    private static ZoneVerdict[] Judge(double x, double y, double halfWidth, double radius)
    {
        LocalizerSettings settings = Scene.Room with
        {
            Start = new(x + Interval.Symmetric(halfWidth), y + Interval.Symmetric(halfWidth), 0),
            Zones = [new("one way round", Horseshoe), new("the other", [.. Enumerable.Reverse(Horseshoe)])],
            RobotRadius = radius,
            Budget = new Budget { Cells = 1 },
        };
        return new Scene(settings, [OdometrySample.Increment(0, 0, 0)], []).Play().Single().Zones;
    }
}

using SetEst.Node.Pipeline;

namespace SetEst.Node.Tests.Pipeline;

public sealed class HistogramTests
{
    [Fact]
    public void PercentilesAgreeWithSorting()
    {
        var random = new Random(3);
        double[] values = [.. Enumerable.Range(0, 10_000).Select(_ => Math.Exp(30 * (random.NextDouble() - 0.5))).Order()];
        var histogram = new Histogram();
        Array.ForEach(values, value => histogram.Add(value));
        Assert.All(
            [1, 50, 95, 99, 100], percent => Assert.Equal(1, histogram.Percentile(percent) / values[(100 * percent) - 1], 0.004));
        Assert.Equal(values[^1], histogram.Maximum);
    }

    [Fact]
    public void WeightsCountAndClearForgets()
    {
        var histogram = new Histogram();
        histogram.Add(0);
        histogram.Add(1e300);
        histogram.Add(8, weight: 5);
        Assert.Equal(8, histogram.Median, 0.04);
        histogram.Clear();
        Assert.Equal((0, 0, 0), (histogram.Count, histogram.Median, histogram.Maximum));
    }
}

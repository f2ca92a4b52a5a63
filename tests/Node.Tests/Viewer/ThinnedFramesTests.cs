using SetEst.Node.Viewer;

namespace SetEst.Node.Tests.Viewer;

public sealed class ThinnedFramesTests
{
    [Theory]
    [InlineData(1, 100_000)]
    [InlineData(2, 2_000)]
    [InlineData(3, 10)]
    public void EachStretchKeepsItsHighestAndCountsTheRest(int seed, int capacity)
    {
        var random = new Random(seed);
        var frames = new ThinnedFrames(capacity);
        List<(long Sequence, double Rank)> offered = [];
        for (long sequence = 0; offered.Count < 5000; sequence += random.Next(1, random.Next(50) == 0 ? 3000 : 3))
        {
            offered.Add((sequence, random.Next(20)));
            frames.Offer(sequence, offered[^1].Rank, BitConverter.GetBytes(sequence));
            Assert.InRange(8 * frames.Kept.Count, 8, capacity);
        }

        Assert.Equal(
            offered.GroupBy(frame => frame.Sequence / frames.Stride)
                .Select(stretch => (stretch.MaxBy(frame => frame.Rank).Sequence, stretch.LongCount())),
            frames.Kept.Select(frame => (BitConverter.ToInt64(frame.Json), frame.Count)));
        Assert.Equal(capacity >= 8 * offered.Count, frames.Kept.Count == offered.Count);
    }
}

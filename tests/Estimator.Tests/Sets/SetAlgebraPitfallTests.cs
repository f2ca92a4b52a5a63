using SetEst.Estimator.Numerics;
using SetEst.Estimator.Sets;
using static SetEst.Estimator.Tests.Sets.KnownSet;

namespace SetEst.Estimator.Tests.Sets;

public class SetAlgebraPitfallTests
{
    private readonly SetAlgebra algebra = new(3);

    [Theory]
    [InlineData(2e-16, false)]
    [InlineData(1e-7, true)]
    public void AllOperationsAgreeOnConstraintsThatMissEachOther(double gap, bool isEmpty)
    {
        var set = ConstrainedZonotope.From([0, 0], [[1, 0], [0, 1]], [[1, 1], [1, 1]], [0.5, 0.5 + gap]);
        ConvexSet[] results = [Roomy(2), new ConstrainedZonotope(2, 2, 0), new HalfspacePolytope(2, 4), new ZonotopeBundle(2, 2)];
        foreach (ConvexSet result in results)
        {
            algebra.Map([1, 0, 0, 1], set, result);
        }

        Assert.All([set, .. results], result =>
        {
            Assert.Equal(isEmpty, algebra.IsEmpty(result));
            Assert.Equal(isEmpty, !algebra.Contains(result, 0.25, 0.25));
            Assert.Equal(isEmpty, !algebra.IntervalHull(result, new Interval[2]));
            Assert.Equal(isEmpty, double.IsNegativeInfinity(algebra.Support(result, 1, -3)));
            Assert.Equal(isEmpty, double.IsNegativeInfinity(algebra.Support(result, 0, 0)));
            Assert.Equal(isEmpty, algebra.Project(result).IsEmpty);
        });
    }

    [Theory]
    [InlineData(1, 0, 1e-7)]
    [InlineData(1e-2, 0, 1)]
    [InlineData(1e-6, 0, 1)]
    [InlineData(1e9, 0, 1e7)]
    [InlineData(1, 5e6, 1)]
    [InlineData(1e-6, 5e6, 1)]
    public void AnswersScaleAndShiftWithTheSet(double size, double shift, double length)
    {
        var random = new Random(1);
        double[] offset = [shift / 10, shift, 0];
        double tolerance = (1e-9 * size) + (1e-14 * shift);
        for (int trial = 0; trial < 12; trial++)
        {
            KnownSet known = Draw(random, 3, 6, 2);
            ConstrainedZonotope moved = Roomy(3), reduced = Roomy(3);
            algebra.Map([size, 0, 0, 0, size, 0, 0, 0, size], known.Set, moved);
            algebra.Sum(moved, ConstrainedZonotope.From(offset, [[], [], []]), moved);
            algebra.Reduce(moved, 3 + (trial % 4), trial % 4, reduced);

            double[] direction = Vector(random, 3);
            double expected = (size * known.Support(direction)) + Dot(direction, offset);
            Assert.Equal(expected, algebra.Support(moved, [.. direction.Select(value => value * length)]) / length, tolerance);
            double[] member = Add([.. known.Member(random).Select(value => value * size)], offset);
            Assert.True(algebra.Contains(moved, member) && algebra.Contains(reduced, member));
            Assert.False(algebra.Contains(reduced, Add(member, [100 * size, 0, 0])));
        }
    }

    [Fact]
    public void RoundingNeverLosesACornerInExactArithmetic()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] Wild(int length) => [.. Vector(random, length).Select(value => value * Math.Pow(10, random.Next(-6, 7)))];
            double[] center = Wild(2), direction = Wild(2);
            double[][] g = [Wild(4), Wild(4)], matrix = [Wild(2), Wild(2)];
            var result = new ConstrainedZonotope(2, trial % 2 == 0 ? 2 : 8, 0);
            algebra.Map(Flatten(matrix), ConstrainedZonotope.From(center, g), result);

            // A zonotope's support is d·c + Σ |d·g|, so both sides are exact here.
            static Rational Support(Rational[] d, double[] c, double[][] rows) => Enumerable.Range(0, rows[0].Length)
                .Select(column => Rational.Dot(rows.Select(row => row[column]), d))
                .Aggregate(Rational.Dot(c, d), (sum, term) => term.Sign < 0 ? sum - term : sum + term);
            Rational[] d = [direction[0], direction[1]];
            Rational[] pulledBack =
                [Rational.Dot([matrix[0][0], matrix[1][0]], d), Rational.Dot([matrix[0][1], matrix[1][1]], d)];
            Rational written = Support(d, [.. result.Center], [[.. result.GeneratorRow(0)], [.. result.GeneratorRow(1)]]);
            Assert.True(Support(pulledBack, center, g) <= written && written <= algebra.Support(result, direction));
        }
    }

    [Fact]
    public void DegenerateSetsWork()
    {
        ConstrainedZonotope[] sets =
        [
            ConstrainedZonotope.From([1, 2], [[], []]),
            ConstrainedZonotope.FromBox(1, 2),
            ConstrainedZonotope.From([1, 2], [[0, 0], [0, 0]], [[0, 0]], [0]),
            ConstrainedZonotope.From([0, 0], [[2, 0], [0, 4]], [[1, 0], [0, 1], [0, 1], [0, 0]], [0.5, 0.5, 0.5, 0]),
            ConstrainedZonotope.From([1, 2], [[1, 2, 3], [2, 4, 6]]),
        ];
        foreach (ConstrainedZonotope set in sets)
        {
            ConvexSet[] results = [new ConstrainedZonotope(2, 2, 0), new HalfspacePolytope(2, 4), new ZonotopeBundle(2, 3)];
            foreach (ConvexSet result in results)
            {
                algebra.Intersect(set, set, result);
                Assert.True(algebra.Contains(result, 1, 2));
                Assert.False(algebra.Contains(result, 1, 2.001));
                Assert.True(algebra.Project(result).Length >= 3);
                Assert.True(algebra.TryVolume(result, out double volume) && volume < 1e-5);
            }
        }

        Assert.True(algebra.IsEmpty(ConstrainedZonotope.From([0], [[1]], [[0]], [1e-300])));
    }

    [Fact]
    public void BadArgumentsAreRefusedAndLeaveTheResultAlone()
    {
        ConstrainedZonotope square = ConstrainedZonotope.FromBox(new Interval(0, 1), new Interval(0, 1)),
            result = ConstrainedZonotope.FromBox(7, 8);
        Assert.ThrowsAny<ArgumentException>(() => algebra.Map([1, 0, 0], square, result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.Map([1, 0, 0, double.NaN], square, result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.Sum(square, ConstrainedZonotope.FromBox(1), result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.Convert(ConstrainedZonotope.From([0, double.NaN], [[], []]), result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.Convert(new ZonotopeBundle(2, 1), result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.Reduce(square, 1, 0, result));
        Assert.ThrowsAny<ArgumentException>(() => algebra.IsEmpty(Roomy(4)));
        Assert.ThrowsAny<ArgumentException>(() => algebra.IsEmpty(ConstrainedZonotope.From([0], [new double[500]])));
        Assert.ThrowsAny<ArgumentException>(() => ConstrainedZonotope.FromBox(Interval.Entire));
        Assert.ThrowsAny<ArgumentException>(() => ConstrainedZonotope.From([0, 0], [[1], [1, 2]]));
        Assert.Throws<OverflowException>(() => algebra.Map([1e300, 0, 0, 1], ConstrainedZonotope.FromBox(1e300, 0), result));
        Assert.Equal([7, 8], result.Center.ToArray());
    }
}

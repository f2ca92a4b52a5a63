using SetEst.Estimator.Simplex;

namespace SetEst.Estimator.Tests.Simplex;

public class DualSimplexTests
{
    public enum Shape
    {
        Plain,
        Degenerate,
        BadlyScaled,
        NearlyParallel,
    }

    [Theory]
    [InlineData(Shape.Plain, 1e-10)]
    [InlineData(Shape.Degenerate, 1e-10)]
    [InlineData(Shape.BadlyScaled, 1e-3)]
    [InlineData(Shape.NearlyParallel, 1e-3)]
    public void AgreesWithExactEnumerationAndIsNeverBelowItUnderAnyCap(Shape shape, double tolerance)
    {
        var random = new Random((int)shape);
        int empty = 0, solved = 0;
        for (int trial = 0; trial < 60; trial++)
        {
            int size = 1 + (trial % (shape == Shape.Degenerate ? 4 : 3));
            var rows = Enumerable.Range(0, random.Next(1, 7 - size + 1)).Select(_ => DrawRow(random, shape, size)).ToList();
            List<Rational[]> vertices = Vertices(size, rows);
            foreach (int cap in (int[])[0, 1, 2, 100])
            {
                DualSimplex simplex = Load(size, rows, cap);

                // One slot for all directions, so each solve but the first is offered a warm start.
                for (int solve = 0; solve < 5; solve++)
                {
                    double[] direction = DrawRow(random, shape, size).Row;
                    long pivotsBefore = simplex.Pivots;
                    double bound = simplex.Maximize(direction);
                    Assert.InRange(simplex.Pivots - pivotsBefore, 0, cap);
                    if (vertices.Count > 0)
                    {
                        Rational exact = vertices.Max(vertex => Rational.Dot(direction, vertex));
                        Assert.True(bound >= exact, $"trial {trial}: {bound} is below {exact}");
                        Assert.True(cap < 100 || bound - exact.ToDouble() <= (tolerance * direction.Sum(Math.Abs)) + 1e-100,
                            $"trial {trial}: {bound}, not {exact}");
                        solved++;
                    }
                    else if (cap == 100 && shape <= Shape.Degenerate)
                    {
                        Assert.Equal(double.NegativeInfinity, bound);
                        empty++;
                    }
                }
            }
        }

        Assert.True(solved > 300 && (empty > 10 || shape > Shape.Degenerate));
    }

    [Fact]
    public void DoesNotCycleWhereManyRowsMeetInOneVertex()
    {
        var random = new Random(7);
        for (int trial = 0; trial < 300; trial++)
        {
            int size = random.Next(3, 12);
            var rows = Enumerable.Range(0, 60)
                .Select(_ => (DrawRow(random, Shape.Degenerate, size).Row, double.NegativeInfinity, 0.0)).ToList();
            DualSimplex simplex = Load(size, rows, 100_000);

            // The origin keeps every row, and no point exceeds 0 along a row. A zero direction stalls on every pivot.
            Assert.Equal(0, simplex.Maximize(trial % 2 == 0 ? rows[0].Row : new double[size]), 1e-9);
            Assert.True(simplex.IsOptimal);
            Assert.InRange(simplex.Pivots, 0, 2000);
        }
    }

    [Fact]
    public void AWarmStartNeedsNoPivotUntilARowCutsItsVertex()
    {
        DualSimplex simplex =
            Load(3, [([1, 1, 1], double.NegativeInfinity, 1), ([1, -1, 0], -0.5, 0.5), ([0, 1, -2], -1, 0)], 100);
        double[] direction = [3, 2, 1];
        double first = simplex.Maximize(direction);
        long coldPivots = simplex.Pivots;
        Assert.Equal(first, simplex.Maximize(direction), 1e-12);
        Assert.Equal(coldPivots, simplex.Pivots);

        simplex.Program.AddRow(direction, double.NegativeInfinity, first - 0.01);
        Assert.Equal(first - 0.01, simplex.Maximize(direction), 1e-12);
        Assert.True(coldPivots >= 2 && simplex.Pivots == coldPivots + 1);
    }

    [Fact]
    public void RowsAndDirectionsThatAreNotNumbersGiveLooserBoundsNotWrongOnes()
    {
        DualSimplex simplex = Load(2,
            [([double.NaN, 1], 0, 0), ([double.PositiveInfinity, 1], 0, 0), ([1, 1], double.NaN, double.NaN), ([0, 0], 0, 0)], 9);
        Assert.Equal(2, simplex.Maximize([1, 1]), 1e-12);
        Assert.Equal(double.PositiveInfinity, simplex.Maximize([double.NaN, 1]));
        Assert.Equal(2, simplex.Maximize([1, -1]), 1e-12);
    }

    private static (double[] Row, double Lower, double Upper) DrawRow(Random random, Shape shape, int size)
    {
        double[] row = [.. Enumerable.Range(0, size).Select(_ => shape switch
        {
            Shape.Degenerate => random.Next(-1, 2),
            Shape.BadlyScaled => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-9, 9)),
            Shape.NearlyParallel => 1 + (1e-7 * random.NextDouble()),
            _ => random.NextDouble() - 0.5,
        })];
        double lower = shape switch
        {
            Shape.Degenerate => random.Next(-1, 2),
            Shape.NearlyParallel => 1e-8 * (random.NextDouble() - 0.5),
            _ => (random.NextDouble() - 0.6) * row.Sum(Math.Abs),
        };
        return random.Next(4) switch
        {
            0 => (row, lower, lower),
            1 => (row, lower, double.PositiveInfinity),
            2 => (row, double.NegativeInfinity, -lower),
            _ => (row, lower, lower + (0.5 * row.Sum(Math.Abs))),
        };
    }

    private static DualSimplex Load(int size, List<(double[] Row, double Lower, double Upper)> rows, int cap)
    {
        var simplex = new DualSimplex(size, rows.Count + 1, cap);
        simplex.Reset(size);
        rows.ForEach(row => simplex.Program.AddRow(row.Row, row.Lower, row.Upper));
        return simplex;
    }

    private static List<Rational[]> Vertices(int size, List<(double[] Row, double Lower, double Upper)> rows) =>
        VertexEnumeration.Vertices([
        .. VertexEnumeration.Box([.. Enumerable.Repeat((-1.0, 1.0), size)]),
        .. rows.Where(row => double.IsFinite(row.Upper)).Select(row => (row.Row, row.Upper)),
        .. rows.Where(row => double.IsFinite(row.Lower)).Select(row => (row.Row.Select(value => -value).ToArray(), -row.Lower))]);
}

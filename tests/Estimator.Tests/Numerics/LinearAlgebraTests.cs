using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Numerics;

public class LinearAlgebraTests
{
    [Fact]
    public void ProductsCarryTheirRoundingErrors()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int length = random.Next(1, 40);
            double[] Draw() =>
                [.. Enumerable.Range(0, length).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-9, 9)))];
            double[] left = Draw(), right = Draw(), combined = new double[1];
            Rational exact = Rational.Dot(left, right.Select(value => (Rational)value));
            double error = LinearAlgebra.Combine(left, new MatrixSpan(right, length, 1), combined);
            Assert.True(exact - combined[0] >= -error && exact - combined[0] <= error);
            Assert.All(
                [LinearAlgebra.EncloseDot(left, right),
                    LinearAlgebra.EncloseDot(left, [.. right.Select(x => new Interval(x, x))])],
                range => Assert.True(range.Low <= exact && exact <= range.High));
        }
    }

    [Fact]
    public void InversionPivotsAndGivesItsScratchBack()
    {
        var workspace = new Workspace(4);
        double[] inverse = new double[4];
        Assert.Equal(-8, LinearAlgebra.Invert(new([0, 2, 4, 1], 2, 2), new(inverse, 2, 2), workspace));
        Assert.Equal([-0.125, 0.25, 0.5, 0], inverse);
        Assert.Equal(0, LinearAlgebra.Invert(new([1, 2, 2, 4], 2, 2), new(inverse, 2, 2), workspace));
    }
}

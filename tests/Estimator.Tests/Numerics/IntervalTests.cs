using PeterO.Numbers;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Tests.Numerics;

public class IntervalTests
{
    [Fact]
    public void ArithmeticHoldsTheExactResultAndLittleMore()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            int exponent = random.Next(-40, 40);
            Interval left = Draw(random, exponent), right = Draw(random, exponent + random.Next(-60, 60));
            AssertTight(left + right, Corners(left, right, (a, b) => a + b));
            AssertTight(left - right, Corners(left, right, (a, b) => a - b));
            AssertTight(left * right, Corners(left, right, (a, b) => a * b));
            if (!right.Contains(0))
            {
                AssertTight(left / right, Corners(left, right, (a, b) => a / b));
            }

            Rational nearest = Math.Clamp(0, left.Low, left.High);
            AssertTight(Interval.Square(left), [nearest * nearest, (Rational)left.Magnitude * left.Magnitude]);
            Interval root = Interval.Sqrt(new(Math.Abs(nearest.ToDouble()), left.Magnitude));
            Assert.True((Rational)root.Low * root.Low <= Math.Abs(nearest.ToDouble())
                && (Rational)root.High * root.High >= left.Magnitude);
            Assert.True((Rational)left.Middle - left.Radius <= left.Low && (Rational)left.Middle + left.Radius >= left.High);
        }
    }

    [Fact]
    public void UnderflowOverflowAndInfiniteEndsStayEnclosed()
    {
        Interval tiny = (Interval)1e-200 * 1e-200, huge = (Interval)1e200 * 1e200;
        Assert.True(tiny.Low <= 0 && tiny.High > 0);
        Assert.Equal(new Interval(double.MaxValue, double.PositiveInfinity), huge);
        Assert.True((Interval.Entire * 0).Contains(0));
        Assert.Equal(Interval.Entire, (Interval)1 / new Interval(-1, 1));
        Interval quotient = new Interval(1, double.PositiveInfinity) / new Interval(1, double.PositiveInfinity);
        Assert.True(quotient.Contains(1e-300) && quotient.Contains(1e300));
        Assert.True(Interval.Sqrt(new(-2, -1)).IsEmpty);
        Assert.True((Interval.Empty * 2).IsEmpty && (Interval.Empty + 2).IsEmpty);
    }

    [Fact]
    public void SineAndCosineHoldFortyDigitValues()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            // Half of the ranges start on the double nearest to a peak, a trough or a zero.
            double low = trial % 2 == 0
                ? random.Next(-4000, 4000) * (Math.PI / 2)
                : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(7));
            var angle = new Interval(low, low + (random.Next(3) * Math.Pow(10, -12 * random.NextDouble()) * 3));
            foreach (double member in (double[])[angle.Low, angle.High, angle.Middle])
            {
                (EDecimal sine, EDecimal cosine) = Precise.SinCos(member);
                Assert.True(Precise.Holds(Interval.Sin(angle), sine) && Precise.Holds(Interval.Cos(angle), cosine), $"{angle}");
            }

            double[] samples = [.. Enumerable.Range(0, 1001).Select(index => Math.Cos(angle.Low + (angle.Width * index / 1000)))];
            Assert.InRange(Interval.Cos(angle).High - samples.Max(), 0, 1e-5);
            Assert.InRange(samples.Min() - Interval.Cos(angle).Low, 0, 1e-5);
        }
    }

    [Fact]
    public void ThePlatformsSineAndCosineAreAsExactAsAssumed()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 300; trial++)
        {
            double angle = (random.NextDouble() - 0.5) * 40;
            (EDecimal sine, EDecimal cosine) = Precise.SinCos(angle);
            Point direction = Point.Direction(angle);
            Assert.True(Precise.Holds(((Interval)direction.X).Widen(4 * Rounding.Epsilon * Math.Abs(direction.X)), cosine));
            Assert.True(Precise.Holds(((Interval)direction.Y).Widen(4 * Rounding.Epsilon * Math.Abs(direction.Y)), sine));
        }
    }

    [Fact]
    public void Atan2HoldsTheDirectionOfEveryCorner()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 150; trial++)
        {
            Interval x = Draw(random, 0), y = Draw(random, random.Next(-30, 30)), arc = Interval.Atan2(y, x);
            if (x.Contains(0) && y.Contains(0))
            {
                Assert.Equal(Interval.Circle, arc);
                continue;
            }

            // Within half a turn, a direction is in the arc if it is left of the arc's start and right of its end.
            Assert.InRange(arc.Width, 0, Math.PI + 1e-12);
            var (start, end) = (Precise.SinCos(arc.Low), Precise.SinCos(arc.High));
            foreach ((double across, double up) in ((double, double)[])[(x.Low, y.Low), (x.Low, y.High), (x.High, y.Low),
                (x.High, y.High)])
            {
                (EDecimal east, EDecimal north) = (EDecimal.FromDouble(across), EDecimal.FromDouble(up));
                Assert.True(((start.Cosine * north) - (start.Sine * east)).Sign >= 0
                    && ((end.Cosine * north) - (end.Sine * east)).Sign <= 0);
            }
        }
    }

    [Fact]
    public void Atan2OnTheVerticalAxisHoldsAQuarterTurn()
    {
        Interval arc = Interval.Atan2(1, 0);
        Assert.True(arc.Contains(Math.PI / 2));
        Assert.InRange(arc.Width, 0, 1e-12);
    }

    [Theory]
    [InlineData(-1, 1, 0.5)]
    [InlineData(-1, 0, 0.25)]
    [InlineData(-1, -0.0, 0.25)]
    [InlineData(-0.0, 1, 0.25)]
    public void Atan2AcrossItsCutIsOneShortArc(double low, double high, double halfTurns)
    {
        Interval arc = Interval.Atan2(new(low, high), new(-2, -1));
        Assert.True(arc.Contains(Math.PI));
        Assert.Equal(halfTurns * Math.PI, arc.Width, 1e-12);
    }

    [Fact]
    public void ArcMaximumIsTheExactMaximum()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 2000; trial++)
        {
            double half = Math.PI * Math.Pow(10, -4 * random.NextDouble() * random.NextDouble());
            Point wave = Point.Direction(trial % 3 == 0 ? half * random.NextDouble() : 7 * random.NextDouble());
            double slope = trial % 5 == 0 ? wave.Length : trial % 3 == 0 ? -wave.Y : 3 * (random.NextDouble() - 0.5);
            double sampled = Enumerable.Range(-500, 1001)
                .Max(index => wave.Dot(Point.Direction(half * index / 500)) + (slope * half * index / 500));
            double excess = new Arc(Interval.Symmetric(half)).Maximum(wave, slope) - sampled;
            Assert.InRange(excess, -Rounding.Error(1), Rounding.Error(1) + (1e-6 * half * half));
        }
    }

    private static Interval Draw(Random random, int exponent)
    {
        double first = Math.ScaleB(random.NextDouble() - 0.5, exponent);
        double second = random.Next(4) == 0 ? first : Math.ScaleB(random.NextDouble() - 0.5, exponent);
        return new(Math.Min(first, second), Math.Max(first, second));
    }

    private static Rational[] Corners(Interval left, Interval right, Func<Rational, Rational, Rational> operation) =>
        [operation(left.Low, right.Low), operation(left.Low, right.High), operation(left.High, right.Low),
            operation(left.High, right.High)];

    private static void AssertTight(Interval result, Rational[] exact)
    {
        Assert.True(result.Low <= exact.Min() && result.High >= exact.Max(), $"{result} misses {exact.Min()} or {exact.Max()}");
        Assert.Equal(exact.Min().ToDouble(), result.Low, (1e-15 * Math.Abs(result.Low)) + 1e-140);
        Assert.Equal(exact.Max().ToDouble(), result.High, (1e-15 * Math.Abs(result.High)) + 1e-140);
    }
}

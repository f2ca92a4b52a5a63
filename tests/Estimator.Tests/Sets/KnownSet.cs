using SetEst.Estimator.Sets;

namespace SetEst.Estimator.Tests.Sets;

/// <summary>
/// A small random constrained zonotope with all its corners, which are found by enumeration and not by a simplex.
/// </summary>
internal sealed record KnownSet(ConstrainedZonotope Set, double[][] Corners)
{
    public static KnownSet Draw(Random random, int dimension, int generators, int constraints)
    {
        double[][] g = Rows(random, dimension, generators), a = Rows(random, constraints, generators);
        double[] center = Vector(random, dimension), inside = [.. Vector(random, generators).Select(value => value / 2)];
        double[] b = [.. a.Select(row => Dot(row, inside))];
        double[][] corners = [.. Factors(a, b, generators).Select(factors => Add(center, Times(g, factors)))];
        return new(ConstrainedZonotope.From(center, g, a, b), corners);
    }

    public static double[] Vector(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];

    public static double[][] Rows(Random random, int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => Vector(random, columns))];

    public static double Dot(double[] left, double[] right) => left.Zip(right, (first, second) => first * second).Sum();

    public static double[] Add(double[] left, double[] right) => [.. left.Zip(right, (first, second) => first + second)];

    public static double[] Times(double[][] matrix, double[] vector) => [.. matrix.Select(row => Dot(row, vector))];

    public static double[] Flatten(double[][] matrix) => [.. matrix.SelectMany(row => row)];

    public static ConstrainedZonotope Roomy(int dimension) => new(dimension, 64, 64);

    public double Support(double[] direction) => Corners.Max(corner => Dot(corner, direction));

    /// <summary>
    /// A member within a billionth of a corner, or on a chord, so that the enumeration's rounding does not matter.
    /// </summary>
    public double[] Member(Random random)
    {
        double[] first = Corners[random.Next(Corners.Length)], second = Corners[random.Next(Corners.Length)];
        double share = random.Next(2) * random.NextDouble();
        return [.. first.Select((value, index) =>
            double.Lerp(double.Lerp(value, second[index], share), Corners.Average(corner => corner[index]), 1e-9))];
    }

    /// <summary>At a corner, all but one factor for each constraint are ±1.</summary>
    private static IEnumerable<double[]> Factors(double[][] a, double[] b, int count)
    {
        foreach (int free in Enumerable.Range(0, 1 << count).Where(bits => int.PopCount(bits) == a.Length))
        {
            int[] columns = [.. Enumerable.Range(0, count).Where(column => (free >> column & 1) == 1)];
            foreach (int signs in Enumerable.Range(0, 1 << count).Where(bits => (bits & free) == 0))
            {
                double[] factors =
                    [.. Enumerable.Range(0, count).Select(k => (free >> k & 1) == 1 ? 0.0 : (2 * (signs >> k & 1)) - 1)];
                double[] rest = [.. b.Select((value, row) => value - Dot(a[row], factors))];
                double determinant = Determinant([.. a.Select(row => columns.Select(column => row[column]).ToArray())]);
                foreach (int solved in columns)
                {
                    factors[solved] = Determinant(
                        [.. a.Select(
                            (row, index) => columns.Select(k => k == solved ? rest[index] : row[k]).ToArray())]) / determinant;
                }

                if (factors.All(factor => Math.Abs(factor) <= 1))
                {
                    yield return factors;
                }
            }
        }
    }

    public static double Determinant(double[][] matrix) => matrix.Length == 0 ? 1 : matrix[0]
        .Select((entry, column) => (1 - (2 * (column % 2))) * entry
            * Determinant([.. matrix[1..].Select(row => row.Where((_, index) => index != column).ToArray())]))
        .Sum();
}

namespace SetEst.Estimator.Tests.Simplex;

/// <summary>Solves small linear programs by trying every basis in exact arithmetic. It shares nothing with the simplex.</summary>
internal static class VertexEnumeration
{
    /// <summary>The vertices of <c>{x : normal·x ≤ offset}</c>.</summary>
    public static List<Rational[]> Vertices(IReadOnlyList<(double[] Normal, double Offset)> faces)
    {
        int size = faces[0].Normal.Length;
        return [.. Subsets(faces.Count, size)
            .Select(subset => Solve([.. subset.Select(index => Exact([.. faces[index].Normal, faces[index].Offset]))]))
            .OfType<Rational[]>()
            .Where(point => faces.All(face => Rational.Dot(face.Normal, point) <= face.Offset))];
    }

    public static IEnumerable<(double[] Normal, double Offset)> Box(IReadOnlyList<(double Low, double High)> box) =>
        from axis in Enumerable.Range(0, box.Count)
        from sign in (double[])[1, -1]
        let normal = Enumerable.Range(0, box.Count).Select(other => other == axis ? sign : 0).ToArray()
        select (normal, sign > 0 ? box[axis].High : -box[axis].Low);

    private static Rational[] Exact(double[] values) => [.. values.Select(value => (Rational)value)];

    private static IEnumerable<int[]> Subsets(int count, int size) =>
        size == 0
            ? [[]]
            : Enumerable.Range(0, count).SelectMany(last => Subsets(last, size - 1).Select(rest => (int[])[.. rest, last]));

    private static Rational[]? Solve(Rational[][] rows)
    {
        for (int column = 0; column < rows.Length; column++)
        {
            int pivot = Array.FindIndex(rows, column, row => row[column].Sign != 0);
            if (pivot < 0)
            {
                return null;
            }

            (rows[column], rows[pivot]) = (rows[pivot], rows[column]);
            for (int row = 0; row < rows.Length; row++)
            {
                if (row != column && rows[row][column].Sign != 0)
                {
                    Rational factor = rows[row][column] / rows[column][column];
                    rows[row] = [.. rows[row].Zip(rows[column], (entry, above) => entry - (factor * above))];
                }
            }
        }

        return [.. rows.Select((row, index) => row[^1] / row[index])];
    }
}

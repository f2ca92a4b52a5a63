using System.Numerics;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// The vertices of the cube [-1, 1]³ as faces clip it, in plain floating point. It only guides the choice of faces, where one
/// scan of the vertices replaces a linear program; no bound comes from it.
/// </summary>
internal sealed class Wireframe
{
    /// <summary>Each face has one bit of a word, and the cube's sides take the first six.</summary>
    public const int MostFaces = 64 - 6 - 1;

    private const ulong CubeSides = 0b111111;

    // A polytope with three faces at each vertex has fewer than two vertices a face. The rest is room for rounding's mistakes.
    private const int Capacity = 192;

    private readonly double[] x = new double[Capacity + Vector<double>.Count];
    private readonly double[] y = new double[Capacity + Vector<double>.Count];
    private readonly double[] z = new double[Capacity + Vector<double>.Count];
    private readonly double[] values = new double[Capacity + Vector<double>.Count];
    private readonly ulong[] faces = new ulong[Capacity];
    private readonly (double X, double Y, double Z, double Value, ulong Faces)[] removed = new (double, double, double, double, ulong)[Capacity];
    private int count;

    /// <summary>The bits of the faces that still touch a vertex, besides the cube's.</summary>
    public ulong LiveFaces { get; private set; }

    public bool IsEmpty => count == 0;

    public void Reset()
    {
        for (count = 0; count < 8; count++)
        {
            (int east, int north, int up) = (count & 1, (count >> 1) & 1, count >> 2);
            (x[count], y[count], z[count]) = ((2 * east) - 1, (2 * north) - 1, (2 * up) - 1);
            faces[count] = (1UL << east) | (4UL << north) | (16UL << up);
        }

        LiveFaces = 0;
    }

    /// <summary>The range of <c>normal·ξ</c> over the vertices.</summary>
    public Interval Measure(double alongX, double alongY, double alongZ)
    {
        Vector<double> least = new(double.PositiveInfinity), most = new(double.NegativeInfinity);
        for (nuint first = 0; first < (nuint)count; first += (nuint)Vector<double>.Count)
        {
            Vector<double> value = (Vector.LoadUnsafe(ref x[0], first) * alongX) + (Vector.LoadUnsafe(ref y[0], first) * alongY)
                + (Vector.LoadUnsafe(ref z[0], first) * alongZ);
            value.StoreUnsafe(ref values[0], first);
            (least, most) = (Vector.MinNative(least, value), Vector.MaxNative(most, value));
        }

        (double low, double high) = (least[0], most[0]);
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            (low, high) = (double.MinNative(low, least[lane]), double.MaxNative(high, most[lane]));
        }

        return new(low, high);
    }

    /// <summary>Clips at an offset along the normal that was last measured. Returns the number of the new face's bit.</summary>
    public int Clip(double offset)
    {
        int bit = BitOperations.TrailingZeroCount(~(LiveFaces | CubeSides)), outside = 0;
        ulong live = 1UL << bit;
        for (int vertex = count - 1; vertex >= 0; vertex--)
        {
            if (values[vertex] > offset)
            {
                removed[outside++] = (x[vertex], y[vertex], z[vertex], values[vertex], faces[vertex]);
                count--;
                (x[vertex], y[vertex], z[vertex], values[vertex], faces[vertex]) = (x[count], y[count], z[count], values[count], faces[count]);
            }
            else
            {
                live |= faces[vertex];
            }
        }

        // Two vertices that share two faces are the ends of an edge, and an edge that crosses the new face gets a vertex there.
        ReadOnlySpan<ulong> inside = faces.AsSpan(0, count);
        foreach (ref readonly var gone in removed.AsSpan(0, outside))
        {
            ulong goneFaces = gone.Faces;
            for (int vertex = 0; vertex < inside.Length; vertex++)
            {
                ulong shared = goneFaces & inside[vertex];
                if ((shared & (shared - 1)) != 0 && count < Capacity)
                {
                    double share = (offset - values[vertex]) / (gone.Value - values[vertex]);
                    x[count] = x[vertex] + (share * (gone.X - x[vertex]));
                    y[count] = y[vertex] + (share * (gone.Y - y[vertex]));
                    z[count] = z[vertex] + (share * (gone.Z - z[vertex]));
                    faces[count++] = shared | (1UL << bit);
                }
            }
        }

        // The last vector's spare lanes repeat a vertex.
        new Vector<double>(x[0]).CopyTo(x, count);
        new Vector<double>(y[0]).CopyTo(y, count);
        new Vector<double>(z[0]).CopyTo(z, count);
        LiveFaces = live & ~CubeSides;
        return bit;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Sets;

/// <summary>
/// The vertices of the cube [-1, 1]³ as faces clip it, in plain floating point. It only guides the choice of faces, where one
/// scan of the vertices replaces a linear program; no bound comes from it.
/// </summary>
internal sealed class Wireframe
{
    /// <summary>
    /// Three faces meet at each vertex, so with the cube's six this many have at most 64 vertices: one bit of a word each.
    /// </summary>
    public const int MostFaces = 28;

    private const ulong CubeSides = 0b111111;

    // Leaves room for a clip's new vertices, and for rounding's mistakes.
    private const int Capacity = 128;

    private static readonly Vector<ulong> FirstBits =
        new([.. Enumerable.Range(0, Vector<ulong>.Count).Select(lane => 1UL << lane)]);

    private readonly double[] x = new double[Capacity + Vector<double>.Count];
    private readonly double[] y = new double[Capacity + Vector<double>.Count];
    private readonly double[] z = new double[Capacity + Vector<double>.Count];
    private readonly double[] values = new double[Capacity + Vector<double>.Count];
    private readonly ulong[] faces = new ulong[Capacity];
    private readonly ulong[] stayingFaces = new ulong[Capacity + Vector<ulong>.Count];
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
    [SkipLocalsInit]
    public int Clip(double offset)
    {
        int bit = BitOperations.TrailingZeroCount(~(LiveFaces | CubeSides)), inside = 0, outside = 0;
        ulong live = 1UL << bit;

        // Lists are filled without branches, which would be mispredicted about as often as not.
        Span<int> gone = stackalloc int[Capacity], staying = stackalloc int[Capacity];
        for (int vertex = 0; vertex < count; vertex++)
        {
            int isOutside = values[vertex] > offset ? 1 : 0;
            ulong touched = faces[vertex];
            (gone[outside], staying[inside], stayingFaces[inside]) = (vertex, vertex, touched);
            (outside, inside, live) = (outside + isOutside, inside + 1 - isOutside, live | (touched & (ulong)(isOutside - 1L)));
        }

        // Two vertices that share two faces are the ends of an edge, and an edge that crosses the new face gets a vertex there.
        Vector<ulong>.Zero.CopyTo(stayingFaces, inside);
        int total = count;
        foreach (int vertex in gone[..outside])
        {
            for (ulong ends = Neighbours(faces[vertex], inside); ends != 0 && total < Capacity; ends &= ends - 1)
            {
                int end = staying[BitOperations.TrailingZeroCount(ends)];
                double share = (offset - values[end]) / (values[vertex] - values[end]);
                x[total] = x[end] + (share * (x[vertex] - x[end]));
                y[total] = y[end] + (share * (y[vertex] - y[end]));
                z[total] = z[end] + (share * (z[vertex] - z[end]));
                faces[total++] = (faces[vertex] & faces[end]) | (1UL << bit);
            }
        }

        for (count = total; outside > 0;)
        {
            (int hole, int last) = (gone[--outside], --count);
            (x[hole], y[hole], z[hole], faces[hole]) = (x[last], y[last], z[last], faces[last]);
        }

        // The last vector's spare lanes repeat a vertex.
        new Vector<double>(x[0]).CopyTo(x, count);
        new Vector<double>(y[0]).CopyTo(y, count);
        new Vector<double>(z[0]).CopyTo(z, count);
        LiveFaces = live & ~CubeSides;
        return bit;
    }

    /// <summary>One bit for each staying vertex that shares two of the given faces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Neighbours(ulong touched, int inside)
    {
        Vector<ulong> found = default, bits = FirstBits;
        for (nuint first = 0; first < (nuint)inside; first += (nuint)Vector<ulong>.Count, bits <<= Vector<ulong>.Count)
        {
            Vector<ulong> shared = Vector.LoadUnsafe(ref stayingFaces[0], first) & new Vector<ulong>(touched);
            found |= Vector.AndNot(bits, Vector.Equals(shared & (shared - Vector<ulong>.One), Vector<ulong>.Zero));
        }

        return Vector.Sum(found);
    }
}

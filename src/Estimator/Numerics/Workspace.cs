namespace SetEst.Estimator.Numerics;

/// <summary>Scratch memory that is sized once and handed out as a stack: what a scope takes comes back when it ends.</summary>
internal sealed class Workspace(int capacity)
{
    private readonly double[] memory = new double[capacity];
    private int used;

    public Scope Open() => new(this, used);

    internal readonly ref struct Scope(Workspace owner, int start)
    {
        /// <summary>A vector of zeros.</summary>
        public Span<double> Vector(int length)
        {
            Span<double> vector = owner.memory.AsSpan(owner.used, length);
            owner.used += length;
            vector.Clear();
            return vector;
        }

        /// <summary>A matrix of zeros.</summary>
        public MatrixSpan Matrix(int rows, int columns) => new(Vector(rows * columns), rows, columns);

        public void Dispose() => owner.used = start;
    }
}

namespace SetEst.Estimator.Numerics;

/// <summary>A matrix, row by row, over memory that someone else owns.</summary>
internal readonly ref struct MatrixSpan
{
    private readonly Span<double> entries;
    private readonly int stride;

    public MatrixSpan(Span<double> entries, int rows, int columns)
        : this(entries, rows, columns, columns)
    {
    }

    /// <summary>Rows start <paramref name="stride"/> entries apart, which leaves room for more columns.</summary>
    public MatrixSpan(Span<double> entries, int rows, int columns, int stride)
    {
        this.entries = entries[..(rows * stride)];
        this.stride = stride;
        Rows = rows;
        Columns = columns;
    }

    public int Rows { get; }

    public int Columns { get; }

    public Span<double> this[int row] => entries.Slice(row * stride, Columns);

    public ref double this[int row, int column] => ref entries[(row * stride) + column];

    public void CopyTo(MatrixSpan target)
    {
        for (int row = 0; row < Rows; row++)
        {
            this[row].CopyTo(target[row]);
        }
    }

    public void SwapRows(int first, int second)
    {
        for (int column = 0; first != second && column < Columns; column++)
        {
            (this[first, column], this[second, column]) = (this[second, column], this[first, column]);
        }
    }
}

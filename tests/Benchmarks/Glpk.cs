using System.Runtime.InteropServices;

namespace SetEst.Benchmarks;

/// <summary>One problem in the GNU Linear Programming Kit 5, which counts rows and columns from 1.</summary>
internal sealed unsafe partial class Glpk : IDisposable
{
    private const string Library = "libglpk.so.40";
    private const int Maximum = 2, DoubleBounded = 4, Fixed = 5, Optimal = 5;

    private readonly nint problem = CreateProblem();

    public Glpk(int columns, int rows)
    {
        SetDirection(problem, Maximum);
        _ = AddColumns(problem, columns);
        _ = rows > 0 ? AddRows(problem, rows) : 0;
        for (int column = 1; column <= columns; column++)
        {
            SetColumnBounds(problem, column, DoubleBounded, -1, 1);
        }
    }

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>
    /// The bytes of a <c>glp_smcp</c>, silent, whose first fields are the message level, method, pricing and ratio test.
    /// </summary>
    public static int[] Settings(bool isDual, bool isTextbook)
    {
        int[] settings = new int[256];
        fixed (int* fields = settings)
        {
            InitializeSettings(fields);
        }

        (settings[0], settings[1], settings[2], settings[3]) =
            (0, isDual ? 3 : 1, isTextbook ? 0x11 : 0x22, isTextbook ? 0x11 : 0x22);
        return settings;
    }

    public void SetRow(int row, double[] coefficients, double lower, double upper)
    {
        int[] columns = [0, .. Enumerable.Range(1, coefficients.Length).Where(column => coefficients[column - 1] != 0)];
        SetMatrixRow(problem, row + 1, columns.Length - 1, columns, [0, .. coefficients.Where(value => value != 0)]);
        SetRowBounds(problem, row + 1, lower == upper ? Fixed : DoubleBounded, lower, upper);
    }

    public void ForgetBasis() => StandardBasis(problem);

    /// <summary>The largest <c>sign·ξ[column]</c>, starting from the last basis.</summary>
    public double Maximize(int column, double sign, int[] settings)
    {
        SetObjective(problem, column + 1, sign);
        double value = Simplex(problem, settings) == 0 && Status(problem) == Optimal ? ObjectiveValue(problem) : double.NaN;
        SetObjective(problem, column + 1, 0);
        return value;
    }

    public void Dispose() => DeleteProblem(problem);

    [LibraryImport(Library, EntryPoint = "glp_create_prob")]
    private static partial nint CreateProblem();

    [LibraryImport(Library, EntryPoint = "glp_delete_prob")]
    private static partial void DeleteProblem(nint problem);

    [LibraryImport(Library, EntryPoint = "glp_set_obj_dir")]
    private static partial void SetDirection(nint problem, int direction);

    [LibraryImport(Library, EntryPoint = "glp_add_cols")]
    private static partial int AddColumns(nint problem, int count);

    [LibraryImport(Library, EntryPoint = "glp_add_rows")]
    private static partial int AddRows(nint problem, int count);

    [LibraryImport(Library, EntryPoint = "glp_set_col_bnds")]
    private static partial void SetColumnBounds(nint problem, int column, int kind, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "glp_set_row_bnds")]
    private static partial void SetRowBounds(nint problem, int row, int kind, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "glp_set_mat_row")]
    private static partial void SetMatrixRow(nint problem, int row, int count, int[] columns, double[] values);

    [LibraryImport(Library, EntryPoint = "glp_set_obj_coef")]
    private static partial void SetObjective(nint problem, int column, double value);

    [LibraryImport(Library, EntryPoint = "glp_std_basis")]
    private static partial void StandardBasis(nint problem);

    [LibraryImport(Library, EntryPoint = "glp_init_smcp")]
    private static partial void InitializeSettings(int* settings);

    [LibraryImport(Library, EntryPoint = "glp_simplex")]
    private static partial int Simplex(nint problem, int[] settings);

    [LibraryImport(Library, EntryPoint = "glp_get_status")]
    private static partial int Status(nint problem);

    [LibraryImport(Library, EntryPoint = "glp_get_obj_val")]
    private static partial double ObjectiveValue(nint problem);
}

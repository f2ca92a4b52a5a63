using System.Globalization;

namespace SetEst.Benchmarks;

/// <summary>Prints Markdown tables, with numbers to three digits.</summary>
internal static class Table
{
    public static void Head(params string[] titles)
    {
        Console.WriteLine();
        Row([.. titles]);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells.Select(Cell))} |");

    private static string? Cell(object cell) =>
        cell is double number ? number.ToString(number >= 1000 ? "N0" : "G3", CultureInfo.InvariantCulture) : cell.ToString();
}

using System.Globalization;
using nietras.SeparatedValues;
using SetEst.Hil.Scenarios;

namespace SetEst.Hil.Simulation;

/// <summary>A row of a log's table, by column name.</summary>
internal sealed class CsvRow(string file, int line, Dictionary<string, int> columns, string[] cells)
{
    private const long LargestFile = 256 << 20;

    public static IEnumerable<CsvRow> Read(string file)
    {
        if (!File.Exists(file) || new FileInfo(file).Length > LargestFile)
        {
            throw new RigException($"{file}: {(File.Exists(file) ? "larger than 256 MiB" : "no such file")}");
        }

        var options =
            new SepReaderOptions { HasHeader = false, Unescape = true, Trim = SepTrim.All, DisableColCountCheck = true };
        using SepReader reader = options.FromText(File.ReadAllText(file));
        Dictionary<string, int>? columns = null;
        while (reader.MoveNext())
        {
            (int line, string[] cells) = (reader.Current.LineNumberFrom, reader.Current[..].ToStringsArray());
            if (cells.All(cell => cell == ""))
            {
                continue;
            }

            if (columns is null)
            {
                columns = cells.Index().DistinctBy(cell => cell.Item.ToLowerInvariant())
                    .ToDictionary(cell => cell.Item, cell => cell.Index, StringComparer.OrdinalIgnoreCase);
                continue;
            }

            yield return new CsvRow(file, line, columns, cells);
        }
    }

    public bool Has(string column) => columns.TryGetValue(column, out int index) && index < cells.Length && cells[index] != "";

    public string Text(string column) => Has(column) ? cells[columns[column]] : throw Error($"has no {column}");

    public double Number(string column) =>
        double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : throw Error($"{column} is not a number with a decimal point");

    public double? Optional(string column) => Has(column) ? Number(column) : null;

    public RigException Error(string problem) => new($"{file}:{line}: {problem}");
}

using System.Text;
using SetEst.Node.Configuration;

namespace SetEst.Node.Logs.Text;

/// <summary>A column that a table has.</summary>
/// <param name="Index">Its place in a row.</param>
/// <param name="Title">As the file spells it.</param>
/// <param name="Unit">The unit that the title names, or else the base unit.</param>
/// <param name="NamesUnit">Whether the title names a unit, so that nothing needs to be suspected.</param>
internal sealed record Column(int Index, string Title, Unit Unit, bool NamesUnit);

/// <summary>The titles of a table's columns, matched without regard to case, spaces and punctuation.</summary>
internal sealed class Header(Place place, char separator, string[] titles)
{
    /// <summary>The separator that stands for any run of blanks.</summary>
    public const char Blanks = ' ';

    private const int MostLinesAbove = 1000;

    public Place Place => place;

    public char Separator => separator;

    public IReadOnlyList<string> Titles => titles;

    /// <summary>Reads past titles and comments to the first line with two of the <paramref name="expected"/> columns.</summary>
    public static Header Find(string name, LineReader lines, IReadOnlyList<Quantity> expected)
    {
        Header? commented = null;
        Place first = new(name);
        while (lines.Number < MostLinesAbove && lines.MoveNext())
        {
            string line = lines.Line.ToString();
            var place = new Place(name, lines.Number);
            if (LineReader.IsComment(line))
            {
                commented = Recognize(place, line.TrimStart().TrimStart('#', '%', '/'), expected) ?? commented;
            }
            else if (Recognize(place, line, expected) is { } header)
            {
                return header;
            }
            else if (commented is not null && line.Any(char.IsDigit) && Split(line, commented.Separator).Length > 1)
            {
                // NumPy and Octave write the header as a comment.
                lines.StepBack();
                return commented;
            }
            else if (first.Line == 0 && !string.IsNullOrWhiteSpace(line))
            {
                first = place;
            }
        }

        string names = string.Join(", ", expected.Select(quantity => quantity.Name));
        throw first.Error(
            $"{(first.Line == 0 ? "is empty; it needs a" : "found no")} header row that names columns out of {names}");
    }

    public Column Require(Quantity quantity) => Optional(quantity) ?? throw Lacks($"a column '{quantity.Name}'");

    public Column? Optional(Quantity quantity) => Matches(quantity) switch
    {
        [] => null,
        [Column only] => only,
        [Column one, Column other, ..] => throw place.Error(
            $"both {Wording.Quote(one.Title)} and {Wording.Quote(other.Title)} could be the column '{quantity.Name}'; keep one"),
    };

    /// <summary>
    /// Like <see cref="Optional(Quantity)"/>, but a title that may be the column in an unknown unit gets a warning.
    /// </summary>
    public Column? Optional(Quantity quantity, ICollection<string> warnings)
    {
        Column? column = Optional(quantity);
        if (column is null && titles.FirstOrDefault(quantity.Resembles) is { } title)
        {
            warnings.Add($"{place}: the column {Wording.Quote(title)} is ignored: it is not '{quantity.Name}' in a known unit");
        }

        return column;
    }

    public InputException Lacks(string what) => place.Error($"needs {what}, but has {Wording.List(titles)}");

    private static Header? Recognize(Place place, string line, IReadOnlyList<Quantity> expected) => ",;\t| "
        .Select(separator => new Header(place, separator, Split(line, separator)))
        .Select(header => (Header: header, Known: expected.Count(quantity => header.Matches(quantity).Count > 0)))

        // A title in prose may well hold two of the words, so blanks separate only where most words are columns.
        .Where(found => found.Known >= 2 && (found.Header.Separator != Blanks || 3 * found.Known > 2 * found.Header.Titles.Count))
        .Select(found => found.Header)
        .FirstOrDefault();

    private static string[] Split(string line, char separator)
    {
        if (separator == Blanks)
        {
            return line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        }

        List<StringBuilder> cells = [new()];
        bool quoted = false;
        foreach (char character in line)
        {
            quoted ^= character == '"';
            if (character == separator && !quoted)
            {
                cells.Add(new());
            }
            else if (character != '"')
            {
                cells[^1].Append(character);
            }
        }

        return [.. cells.Select(cell => cell.ToString().Trim())];
    }

    // An alias counts only where the proper name is absent.
    private List<Column> Matches(Quantity quantity) => quantity.Aliases.Prepend(quantity.Name)
        .Select(name => titles.Select((title, index) => quantity.Match(name, title, index)).OfType<Column>().ToList())
        .FirstOrDefault(columns => columns.Count > 0) ?? [];
}

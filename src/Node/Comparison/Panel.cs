using System.Globalization;
using System.Xml.Linq;
using SetEst.Estimator.Numerics;

namespace SetEst.Node.Comparison;

/// <summary>A plot in an SVG, with axes that are fitted to its points.</summary>
internal sealed class Panel
{
    public const double Width = 400;
    public const double Height = 350;

    private const double Left = 62;
    private const double Right = Width - 30;
    private const double Top = 30;
    private const double Bottom = Height - 48;

    private readonly Interval across;
    private readonly Interval up;

    public Panel(string title, (string Across, string Up) axes, IReadOnlyCollection<Point> points)
    {
        (across, up) = (Fit(points.Select(point => point.X)), Fit(points.Select(point => point.Y)));
        foreach (double tick in Ticks(across))
        {
            double x = Place(new Point(tick, up.Low)).X;
            Group.Add(Svg.Shape("line", "grid", ("x1", x), ("y1", Top), ("x2", x), ("y2", Bottom)));
            Group.Add(Svg.Text(Label(tick), "tick middle", x, Bottom + 16));
        }

        foreach (double tick in Ticks(up))
        {
            double y = Place(new Point(across.Low, tick)).Y;
            Group.Add(Svg.Shape("line", "grid", ("x1", Left), ("y1", y), ("x2", Right), ("y2", y)));
            Group.Add(Svg.Text(Label(tick), "tick end", Left - 6, y + 4));
        }

        Group.Add(
            Svg.Shape("rect", "frame", ("x", Left), ("y", Top), ("width", Right - Left), ("height", Bottom - Top)),
            Svg.Text(title, "heading", Left, Top - 9),
            Svg.Text(axes.Across, "middle", (Left + Right) / 2, Bottom + 34),
            Svg.Text(axes.Up, "middle", 16, (Top + Bottom) / 2));
    }

    public XElement Group { get; } = Svg.Shape("g", "panel");

    public Point Place(Point point) => new(
        double.Lerp(Left, Right, (point.X - across.Low) / across.Width), double.Lerp(Bottom, Top, (point.Y - up.Low) / up.Width));

    private static Interval Fit(IEnumerable<double> values)
    {
        var range = new Interval(values.Min(), values.Max());
        return range.Widen((0.06 * range.Width) + (1e-9 * (1 + range.Magnitude)));
    }

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, at most six of them.</summary>
    private static IEnumerable<double> Ticks(Interval range)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(range.Width / 6)));
        double spacing = power * ((double[])[1, 2, 5, 10]).First(factor => range.Width <= 6.001 * factor * power);
        return Enumerable.Range(0, 7)
            .Select(index => (Math.Ceiling(range.Low / spacing) + index) * spacing)
            .Where(range.Contains);
    }

    private static string Label(double tick) => (tick + 0).ToString("G8", CultureInfo.InvariantCulture).Replace('-', '−');
}

/// <summary>Makes SVG elements.</summary>
internal static class Svg
{
    public static XNamespace Space { get; } = "http://www.w3.org/2000/svg";

    public static XElement Shape(string name, string style, params (string Name, object Value)[] attributes) => new(
        Space + name,
        new XAttribute("class", style),
        attributes.Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Math.Round(number, 1) : pair.Value)));

    public static XElement Text(string text, string style, double x, double y)
    {
        XElement element = Shape("text", style, ("x", x), ("y", y));
        element.Add(text);
        return element;
    }

    public static string Pair(Point point) => string.Create(CultureInfo.InvariantCulture, $"{point.X:0.#},{point.Y:0.#}");
}

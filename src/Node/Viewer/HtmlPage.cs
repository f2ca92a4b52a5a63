using System.Text.Json;

namespace SetEst.Node.Viewer;

/// <summary>Puts the files of the folder Page and a page's data together into one document that needs nothing else.</summary>
internal static class HtmlPage
{
    /// <param name="output">Takes the document.</param>
    /// <param name="kind">`live`, `replay` or `calibration`.</param>
    /// <param name="title">What is shown: a log's or a configuration's name.</param>
    /// <param name="writeData">Writes the other properties of the data.</param>
    public static void Write(Stream output, string kind, string title, Action<Utf8JsonWriter> writeData)
    {
        Copy(output, "head.html");
        output.Write("<style>\n"u8);
        Copy(output, ".css");
        output.Write("</style>\n"u8);
        Copy(output, "body.html");

        // The writer's default encoder escapes '<', so no name can end this element.
        output.Write("<script type=\"application/json\" id=\"data\">"u8);
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            json.WriteString("kind", kind);
            json.WriteString("title", title);
            writeData(json);
            json.WriteEndObject();
        }

        output.Write("</script>\n<script>\n\"use strict\";\n"u8);
        Copy(output, ".js");
        output.Write("</script>\n</html>\n"u8);
    }

    /// <summary>The last part of a path, since a page is passed on and should not tell of its author's folders.</summary>
    public static string TitleOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));

    private static void Copy(Stream output, string ending)
    {
        var assembly = typeof(HtmlPage).Assembly;
        foreach (string name in assembly.GetManifestResourceNames().Order(StringComparer.Ordinal))
        {
            if (name.StartsWith("Page/", StringComparison.Ordinal) && name.EndsWith(ending, StringComparison.Ordinal))
            {
                using Stream resource = assembly.GetManifestResourceStream(name)!;
                resource.CopyTo(output);
            }
        }
    }
}

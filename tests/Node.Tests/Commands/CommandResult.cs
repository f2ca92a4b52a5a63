using System.Text;
using System.Text.Json;
using SetEst.Node.Commands;

namespace SetEst.Node.Tests.Commands;

/// <summary>What a command line gave when run in this process.</summary>
internal sealed record CommandResult(int Status, string Output, string Error)
{
    public JsonElement[] JsonLines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public static async Task<CommandResult> RunAsync(string[] arguments, bool interactive = false)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int status = await Program.RunAsync(arguments, new Terminal(output, error, interactive));
        return new(status, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }
}

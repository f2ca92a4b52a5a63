using System.CommandLine;
using NetMQ;
using SetEst.Hil.Commands;
using SetEst.Hil.Scenarios;
using SetEst.Hil.Scoring;

namespace SetEst.Hil;

internal static class Program
{
    /// <summary>The exit status is 0 if all passed, 1 if a scenario failed, and 2 for bad arguments or files.</summary>
    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter errors)
    {
        ParseResult parsed = new RigCommands(output, errors).Root().Parse(arguments);
        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = errors,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(20),
        };
        try
        {
            int status = await parsed.InvokeAsync(configuration);
            return parsed.Errors.Count > 0 ? 2 : status;
        }
        catch (OperationCanceledException)
        {
            await errors.WriteLineAsync("error: interrupted");
            return 1;
        }
        catch (Exception error) when (error is RigException or IOException or UnauthorizedAccessException or NetMQException
            or System.Net.Sockets.SocketException)
        {
            await errors.WriteLineAsync($"error: {ResultTable.Printable(error.Message)}");
            return 2;
        }
    }

    private static Task<int> Main(string[] arguments) => RunAsync(arguments, Console.Out, Console.Error);
}

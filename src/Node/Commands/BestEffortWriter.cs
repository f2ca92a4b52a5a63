using System.Text;

namespace SetEst.Node.Commands;

/// <summary>Drops what cannot be written, so that diagnostics on a full disk do not end the run that they describe.</summary>
internal sealed class BestEffortWriter(TextWriter target) : TextWriter
{
    public override Encoding Encoding => target.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            target.Write(value);
            target.Flush();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so.
        }
    }
}

namespace SetEst.Hil.Emulators;

/// <summary>The firmware of ros_arduino_bridge.</summary>
internal sealed class ArduinoBridge(Encoders encoders) : TextEmulator
{
    protected override string Obey(string command)
    {
        switch (command)
        {
            case "e":
                (long left, long right) = encoders.Counts;
                return $"{unchecked((int)left)} {unchecked((int)right)}\r\n";
            case "b":
                return "57600\r\n";
            case ['m' or 'r', ..]:
                Complaint = $"the command '{command[0]}', which acts on the motors";
                return "OK\r\n";
            default:
                return "Invalid Command\r\n";
        }
    }
}

using SetEst.Hil.Simulation;

namespace SetEst.Hil.Emulators;

/// <summary>A u-connectLocate antenna board whose reports are off at power-up, so that the host has to ask for them.</summary>
internal sealed class UbloxAnchor : TextEmulator
{
    private ushort sequence;

    public override byte[] Report(IReadOnlyList<Sighting> seen, double uptime) => Ascii(string.Concat(seen.Select(one =>
    {
        int azimuth = (int)Math.Round(double.RadiansToDegrees(one.Bearing));
        string tag = one.Beacon.Id.ToUpperInvariant().PadLeft(12, '0');
        return $"\r\n+UUDF:{tag},-42,{azimuth},0,-43,37,\"CCF9578E0D89\",\"55.6,13.0\",{(long)(uptime * 1000)},{sequence++}\r\n";
    })));

    protected override string Obey(string command)
    {
        command = command.Trim();
        IsReporting = command == "AT+UDFENABLE=1" || (IsReporting && command != "AT+UDFENABLE=0");
        return command is "AT" or "AT+UDFENABLE=0" or "AT+UDFENABLE=1" ? "\r\nOK\r\n" : "\r\nERROR\r\n";
    }
}

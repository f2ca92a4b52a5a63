namespace SetEst.Drivers.Devices;

/// <summary>Two instants between which something certainly happened, such as a byte reaching the computer.</summary>
internal readonly record struct Arrival(double Earliest, double Latest)
{
    public double Middle => (Earliest + Latest) / 2;

    public double Width => Latest - Earliest;

    public static Arrival At(double time) => new(time, time);
}

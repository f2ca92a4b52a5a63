using SetEst.Hil.Scenarios;
using SetEst.Hil.Simulation;

namespace SetEst.Hil.Emulators;

/// <summary>Two wheel counters of unlimited width. Each emulator cuts them to its own.</summary>
internal sealed class Encoders(OdometrySetup wheels, Func<Travel> travel)
{
    private (long Left, long Right) zero;

    public (long Left, long Right) Counts =>
        Ticks(travel()) is var (left, right) ? (left - zero.Left, right - zero.Right) : default;

    /// <summary>
    /// For a wrap, they start so that at its time the left wraps as a signed number and the right as an unsigned one.
    /// </summary>
    public static Encoders Of(Scenario scenario, Func<Travel> travel)
    {
        var encoders = new Encoders(scenario.Odometry, travel);
        if (scenario.Faults.FirstOrDefault(fault => fault.Kind == FaultKind.EncoderWrap) is { } wrap)
        {
            encoders.zero = encoders.Ticks(scenario.CreateWorld().TravelAt(wrap.At));
            encoders.zero.Left -= 1L << (scenario.Odometry.Model.CounterBits - 1);
        }

        return encoders;
    }

    public void Reset() => zero = Ticks(travel());

    private (long Left, long Right) Ticks(Travel sum)
    {
        long Wheel(int side) => (long)Math.Floor((sum.Distance + (side * sum.Turn * wheels.Track / 2)) / wheels.MetresPerTick);
        return (Wheel(-1), Wheel(1));
    }
}

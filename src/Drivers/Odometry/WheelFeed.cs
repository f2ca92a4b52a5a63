using SetEst.Drivers.Devices;
using SetEst.Drivers.Gyro;
using SetEst.Drivers.Serial;
using SetEst.Estimator.Localization;

namespace SetEst.Drivers.Odometry;

/// <summary>
/// Dates a device's wheel counts and passes them on as odometry. Counts of doubtful age are left out; unless that leaves
/// a gap, the next good ones still hold their motion.
/// </summary>
/// <param name="inlet">Takes the samples.</param>
/// <param name="device">The wheels, their wiring and the time between samples.</param>
/// <param name="widestArrival">Counts whose instant is less certain than this are stale.</param>
/// <param name="guarded">Whether the counts come with too weak a checksum to be believed singly.</param>
/// <param name="gyro">The source of the turn, if not the wheels.</param>
internal sealed class WheelFeed(Inlet inlet, OdometryDeviceSettings device, double widestArrival, bool guarded, GyroTurn? gyro)
    : IFeed
{
    private readonly WheelOdometry odometry = new(device.Wheels);
    private readonly CountGuard? guard = guarded ? new(device.Wheels) : null;
    private double lastTime = double.NegativeInfinity;
    private double lastSpeed;
    private double lastTurnRate;

    public void OnConnected()
    {
        odometry.LoseBaseline();
        guard?.Reset();
    }

    /// <summary>Makes the next sample say that the motion up to it is unknown.</summary>
    public void LoseMotion() => odometry.LoseBaseline();

    public void OnCounts(long left, long right, Arrival arrival)
    {
        inlet.Status.Frames++;
        inlet.Status.Problem = null;
        if (arrival.Width > widestArrival)
        {
            inlet.Status.Count(Fault.Stale);
        }
        else if (guard is null)
        {
            Add(arrival.Middle, left, right);
        }
        else
        {
            Span<Counts> confirmed = stackalloc Counts[CountGuard.Window];
            int count = guard.Add(new Counts(left, right, arrival), confirmed, out int dropped);
            foreach (Counts counts in confirmed[..count])
            {
                Add(counts.Time, counts.Left, counts.Right);
            }

            inlet.Status.Count(Fault.Jump, dropped);
        }
    }

    public void OnRefused(Fault fault, string? hint = null)
    {
        inlet.Status.Count(fault);
        inlet.Status.Problem = hint ?? inlet.Status.Problem;
    }

    /// <summary>
    /// Passes on the counts of the device's two channels, which together may be wrong by <paramref name="doubtfulTicks"/>.
    /// </summary>
    public void Add(double time, long first, long second, double doubtfulTicks = 0)
    {
        double duration = time - lastTime;
        if (duration <= 0)
        {
            inlet.Status.Count(Fault.Stale);
            return;
        }

        (long left, long right) = device.SwapWheels ? (second, first) : (first, second);
        long jumps = odometry.Jumps;
        OdometrySample sample = odometry.Update(time, device.LeftSign * left, device.RightSign * right);
        inlet.Status.Count(Fault.Jump, (int)(odometry.Jumps - jumps));
        if (sample.Kind == OdometryKind.Increment && double.IsFinite(duration))
        {
            sample = WithDoubt(sample, duration, doubtfulTicks * device.Wheels.MetresPerTick);
        }

        lastTime = time;
        inlet.Add(gyro?.Apply(sample) ?? sample);
    }

    /// <summary>
    /// Where samples are missing, the path need not be one arc: the robot may have swung out and back, which only its limits
    /// bound. Without them, and for another program's samples, whose rate is its own, unknown motion would cost too much.
    /// There a rate is taken to go one way, so that the path strays by at most the difference between the old rate and the
    /// mean one, times the gap.
    /// </summary>
    private OdometrySample WithDoubt(OdometrySample sample, double duration, double doubtfulTravel)
    {
        bool gap = duration > Math.Max(2.5 * device.Period, 0.03);
        bool beyondJitter = duration > 2.5 * device.Wheels.TimingError;
        if (gap && beyondJitter && double.IsFinite(device.Wheels.MaxWheelSpeed) && device.Driver != DeviceCatalog.ZeroMq)
        {
            return OdometrySample.Unknown(sample.Time);
        }

        sample = sample with
        {
            DistanceDoubt = (doubtfulTravel / 2) + (gap ? Math.Abs(sample.Linear - (lastSpeed * duration)) : 0),
            TurnDoubt = (doubtfulTravel / device.Wheels.Track) + (gap ? Math.Abs(sample.Angular - (lastTurnRate * duration)) : 0),
        };
        (lastSpeed, lastTurnRate) = (sample.Linear / duration, sample.Angular / duration);
        return sample;
    }
}

using SetEst.Drivers.Devices;
using SetEst.Drivers.Gyro;
using SetEst.Drivers.Odometry;
using SetEst.Estimator.Localization;

namespace SetEst.Node.Messaging;

/// <summary>Odometry from another program, as ticks, increments or rates.</summary>
/// <param name="inlet">Takes the samples.</param>
/// <param name="endpoint">The other program's PUB socket.</param>
/// <param name="wheels">For ticks; null if the wheels' geometry is not configured.</param>
/// <param name="gyro">The source of the turn, if not the messages.</param>
internal sealed class OdometrySubscriber(Inlet inlet, string endpoint, WheelFeed? wheels, GyroTurn? gyro)
    : SubscribingDevice(inlet, endpoint, "odometry")
{
    private double lastTime = double.NegativeInfinity;
    private long? lastSequence;
    private (double Speed, double TurnRate)? rates;

    protected override void Take(ref PackReader reader)
    {
        Fields fields = Read(ref reader);
        if (Date(fields.Time) is not double time)
        {
            return;
        }

        switch (fields)
        {
            case { Left: long left, Right: long right, Distance: null, Speed: null }:
                (wheels ?? throw new InvalidDataException("ticks need odometry.metres_per_tick and odometry.track"))
                    .Add(time, left, right);
                break;
            case { Distance: double distance, Turn: double turn, Left: null, Speed: null }:
                Add(time, fields.Sequence, (distance, turn), null);
                break;
            case { Speed: double speed, TurnRate: double turnRate, Left: null, Distance: null }:
                Add(time, fields.Sequence, HeldMotion(time - lastTime), (speed, turnRate));
                break;
            default:
                throw new InvalidDataException(
                    "expected left_ticks and right_ticks, or distance and turn, or speed and turn_rate");
        }
    }

    private static Fields Read(ref PackReader reader)
    {
        Fields fields = default;
        for (int count = reader.Map(); count > 0; count--)
        {
            ReadOnlySpan<byte> key = reader.Text();
            if (key.SequenceEqual("version"u8))
            {
                reader.Version(key);
                continue;
            }

            fields = key switch
            {
                _ when key.SequenceEqual("time"u8) => fields with { Time = reader.Number() },
                _ when key.SequenceEqual("sequence"u8) => fields with { Sequence = reader.Integer() },
                _ when key.SequenceEqual("left_ticks"u8) => fields with { Left = reader.Integer() },
                _ when key.SequenceEqual("right_ticks"u8) => fields with { Right = reader.Integer() },
                _ when key.SequenceEqual("distance"u8) => fields with { Distance = reader.Number() },
                _ when key.SequenceEqual("turn"u8) => fields with { Turn = reader.Number() },
                _ when key.SequenceEqual("speed"u8) => fields with { Speed = reader.Number() },
                _ when key.SequenceEqual("turn_rate"u8) => fields with { TurnRate = reader.Number() },
                _ => throw PackReader.UnknownKey(key),
            };
        }

        return fields;
    }

    private (double, double)? HeldMotion(double duration) =>
        rates is var (speed, turnRate) ? (speed * duration, turnRate * duration) : null;

    /// <summary>ZeroMQ drops messages without notice. Only an unbroken sequence shows that no motion went with one.</summary>
    private void Add(double time, long? sequence, (double Distance, double Turn)? motion, (double, double)? newRates)
    {
        if (sequence is null)
        {
            throw new InvalidDataException("sequence is missing; without it, a lost message would be lost motion");
        }

        if (time < lastTime)
        {
            Status.Count(Fault.Stale);
            return;
        }

        bool unbroken = sequence == lastSequence + 1;
        Status.Count(Fault.Lost, unbroken || lastSequence is null ? 0 : 1);
        OdometrySample sample = unbroken && motion is var (distance, turn)
            ? OdometrySample.Increment(time, distance, turn)
            : OdometrySample.Unknown(time);
        (lastTime, lastSequence, rates) = (time, sequence, newRates);
        Inlet.Add(gyro?.Apply(sample) ?? sample);
    }

    private readonly record struct Fields(
        double? Time, long? Sequence, long? Left, long? Right, double? Distance, double? Turn, double? Speed, double? TurnRate);
}

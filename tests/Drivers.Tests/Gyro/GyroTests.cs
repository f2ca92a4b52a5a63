using System.Buffers.Binary;
using System.Device.I2c;
using SetEst.Drivers.Devices;
using SetEst.Drivers.Gyro;
using SetEst.Drivers.Tests.Devices;
using SetEst.Estimator.Localization;

namespace SetEst.Drivers.Tests.Gyro;

public class GyroTests
{
    private const double Bias = 0.04;
    private readonly GyroTurn turn = new();
    private double time;

    [Fact]
    public void TheTurnIsTheGyrosLessItsBiasAtRest()
    {
        Drive(1.2, rate: 0, speed: 0);
        List<OdometrySample> samples = Drive(2, rate: 0.5, speed: 0.3);
        Assert.Equal(1, samples.Sum(sample => sample.Angular), 0.002);
        Assert.Equal(0.6, samples.Sum(sample => sample.Linear), 9);
    }

    [Fact]
    public void MotionIsUnknownBeforeTheBiasIsMeasuredAndAcrossAGap()
    {
        Assert.All(Drive(0.5, rate: 0.5, speed: 0.3), sample => Assert.Equal(OdometryKind.Unknown, sample.Kind));
        Drive(1.2, rate: 0, speed: 0);
        time += 0.2;
        List<OdometrySample> samples = Drive(0.1, rate: 0.5, speed: 0.3);
        Assert.Equal((OdometryKind.Unknown, OdometryKind.Increment), (samples[0].Kind, samples[1].Kind));
    }

    [Fact]
    public void ARobotThatIsTurnedByHandKeepsItsBias()
    {
        Drive(1.2, rate: 0, speed: 0);
        Assert.Equal(0.8, Drive(4, rate: 0.2, speed: 0).Sum(sample => sample.Angular), 0.002);
    }

    [Fact]
    public void TheChipIsReadInItsUnitsOnTheChosenAxis()
    {
        var clock = new FakeTime();
        using var chip = new FakeMpu(clock);
        var inlet = new Inlet("gyro", new NodeClock(clock));
        List<OdometrySample> samples = [];
        chip.BeforeRead = () =>
        {
            chip.DegreesPerSecond = 2 + (clock.Monotonic > 1.5 ? -90 : 0);
            samples.Add(turn.Apply(OdometrySample.Increment(inlet.Clock.Now, clock.Monotonic > 1.4 ? 0.001 : 0, 0)));
        };
        using (new Running(new GyroDevice(inlet, new GyroSettings("mpu6050", Axis: 1, Sign: -1), turn, () => chip)))
        {
            Running.Until(() => clock.Monotonic > 2);
        }

        Assert.Equal(Math.PI / 2 * FakeMpu.Period, samples[^1].Angular, 1e-4);
    }

    [Fact]
    public void AChipThatIsAbsentOrFrozenIsReportedAndTriedAgain()
    {
        var clock = new FakeTime();
        var inlet = new Inlet("gyro", new NodeClock(clock));
        int attempts = 0;
        I2cDevice Open() => ++attempts == 1 ? throw new IOException("no acknowledgement") : new FakeMpu(clock) { Noise = 0 };
        using var running = new Running(new GyroDevice(inlet, new GyroSettings("mpu6050"), turn, Open));
        Running.Until(() => inlet.Status.Problem?.Contains("frozen", StringComparison.Ordinal) == true);
        Assert.True(attempts >= 2);
    }

    private List<OdometrySample> Drive(double seconds, double rate, double speed)
    {
        List<OdometrySample> samples = [];
        for (int tick = 1; tick <= Math.Round(seconds / 0.005); tick++)
        {
            turn.Add(time += 0.005, rate + Bias);
            if (tick % 4 == 0)
            {
                samples.Add(turn.Apply(OdometrySample.Increment(time, speed * 0.02, speed == 0 ? 0 : 9)));
            }
        }

        return samples;
    }

    /// <summary>The registers of an MPU-6050 whose y axis turns. Each reading moves the clock on.</summary>
    private sealed class FakeMpu(FakeTime clock) : I2cDevice
    {
        public const double Period = 0.015;
        private const int GyroConfiguration = 0x1B, GyroOutput = 0x43, WhoAmI = 0x75;
        private readonly byte[] registers = new byte[256];
        private int pointer;

        public override I2cConnectionSettings ConnectionSettings { get; } = new(1, 0x68);

        public double DegreesPerSecond { get; set; }

        public int Noise { get; set; } = 1;

        public Action? BeforeRead { get; set; }

        public override void Write(ReadOnlySpan<byte> buffer) => buffer[1..].CopyTo(registers.AsSpan(pointer = buffer[0]));

        public override void Read(Span<byte> buffer)
        {
            registers[WhoAmI] = 0x68;
            if (pointer == GyroOutput)
            {
                BeforeRead?.Invoke();
                clock.Monotonic += Period;
                double fullScale = 250 << ((registers[GyroConfiguration] >> 3) & 3);
                short raw = (short)((DegreesPerSecond / fullScale * 32768) + (Noise = -Noise));
                BinaryPrimitives.WriteInt16BigEndian(registers.AsSpan(GyroOutput + 2), raw);
            }

            registers.AsSpan(pointer, buffer.Length).CopyTo(buffer);
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}

using MathNet.Numerics.LinearAlgebra;
using SetEst.Estimator.Localization;

namespace SetEst.Benchmarks;

/// <summary>A textbook extended Kalman filter for a unicycle with one range and bearing sensor ahead of its axle.</summary>
/// <param name="start">The first mean, taken as known to 10 cm and 0.1 rad.</param>
/// <param name="mount">The sensor's distance ahead.</param>
/// <param name="motionVariances">Of the speed, the sideways speed and the turn rate.</param>
/// <param name="readingVariances">Of the range and the bearing.</param>
internal sealed class KalmanFilter(Pose start, double mount, double[] motionVariances, double[] readingVariances)
{
    private static readonly MatrixBuilder<double> Matrices = Matrix<double>.Build;
    private static readonly VectorBuilder<double> Vectors = Vector<double>.Build;

    private readonly Matrix<double> motionNoise = Matrices.DenseOfDiagonalArray(motionVariances);
    private readonly Matrix<double> readingNoise = Matrices.DenseOfDiagonalArray(readingVariances);

    public Vector<double> Mean { get; private set; } = Vectors.Dense([start.X, start.Y, start.Heading]);

    public Matrix<double> Covariance { get; private set; } = Matrices.DenseDiagonal(3, 0.01);

    public static (double Range, double Bearing) Expect(double x, double y, double heading, double mount, Beacon beacon)
    {
        (double east, double north) = (beacon.X - x - (mount * Math.Cos(heading)), beacon.Y - y - (mount * Math.Sin(heading)));
        return (double.Hypot(east, north), Math.Atan2(north, east) - heading);
    }

    public void Predict(double speed, double turnRate, double duration)
    {
        (double sine, double cosine) = Math.SinCos(Mean[2] + (turnRate * duration / 2));
        double distance = speed * duration;
        Matrix<double> jacobian = Matrices.DenseOfRowArrays([1, 0, -distance * sine], [0, 1, distance * cosine], [0, 0, 1]);
        Matrix<double> spread = Matrices.DenseOfRowArrays([cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]) * duration;
        Mean += Vectors.Dense([distance * cosine, distance * sine, turnRate * duration]);
        Covariance = (jacobian * Covariance).TransposeAndMultiply(jacobian) + (spread * motionNoise).TransposeAndMultiply(spread);
    }

    public void Update(Beacon beacon, double measuredRange, double measuredBearing)
    {
        (double range, double bearing) = Expect(Mean[0], Mean[1], Mean[2], mount, beacon);
        (double sine, double cosine) = Math.SinCos(bearing + Mean[2]);
        Matrix<double> jacobian = Matrices.DenseOfRowArrays(
            [-cosine, -sine, -mount * Math.Sin(bearing)],
            [sine / range, -cosine / range, -1 - (mount * Math.Cos(bearing) / range)]);
        Matrix<double> cross = Covariance.TransposeAndMultiply(jacobian);
        Matrix<double> gain = cross * ((jacobian * cross) + readingNoise).Inverse();
        Mean += gain * Vectors.Dense([measuredRange - range, Math.IEEERemainder(measuredBearing - bearing, Math.Tau)]);
        Covariance = (Matrices.DenseIdentity(3) - (gain * jacobian)) * Covariance;
        Covariance = (Covariance + Covariance.Transpose()) / 2;
    }
}

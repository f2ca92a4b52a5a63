using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SetEst.Estimator.Numerics;

/// <summary>Reductions across the lanes of a vector of any width.</summary>
internal static class Lanewise
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Vector<double> lanes)
    {
        Vector128<double> pair = lanes.AsVector128();
        if (Vector<double>.Count > 2)
        {
            Vector256<double> four = Vector<double>.Count > 4
                ? Vector256.MaxNative(lanes.AsVector512().GetLower(), lanes.AsVector512().GetUpper())
                : lanes.AsVector256();
            pair = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        }

        return double.MaxNative(pair[0], pair[1]);
    }
}

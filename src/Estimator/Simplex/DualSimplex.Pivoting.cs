using System.Runtime.CompilerServices;
using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Simplex;

// Nothing here needs to be exact: it only searches for good multipliers.
internal sealed partial class DualSimplex
{
    /// <summary>The bound <c>β</c> in <c>side·row·ξ ≤ β</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SignedBound(ref double row, int count, double side) =>
        side * At(ref row, (count + (side > 0 ? 1 : 0)) * LinearProgram.Lanes);

    /// <summary>Starts at the corner of the box that the direction points to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartCold<TSize>(Basis basis, ref double direction)
        where TSize : struct, ISize
    {
        int count = TSize.Of(Program.VariableCount);
        for (int member = 0; member < count; member++)
        {
            double side = Math.CopySign(1, At(ref direction, member));
            At(ref basis.Rows, member) = member;
            At(ref basis.Sides, member) = At(ref basis.Point, member) = side;
            At(ref basis.Multipliers, member) = Math.Abs(At(ref direction, member));
            for (int variable = 0; variable < count; variable++)
            {
                At(ref basis.Inverse, (member * count) + variable) = variable == member ? side : 0;
            }
        }
    }

    /// <summary>
    /// Starts at the slot's basis, each row on the side that keeps its multiplier positive. Returns the objective there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StartWarm<TSize>(Basis basis, ref double direction)
        where TSize : struct, ISize
    {
        int count = TSize.Of(Program.VariableCount);
        for (int variable = 0; variable < count; variable++)
        {
            At(ref basis.Point, variable) = 0;
        }

        double value = 0;
        for (int member = 0; member < count; member++)
        {
            ref double edge = ref At(ref basis.Inverse, member * count);
            double multiplier = 0, magnitude = 0;
            for (int variable = 0; variable < count; variable++)
            {
                double term = At(ref direction, variable) * At(ref edge, variable);
                multiplier += term;
                magnitude += Math.Abs(term);
            }

            double flip = multiplier < -Rounding.Allowance * magnitude ? -1 : 1;
            double side = At(ref basis.Sides, member) *= flip;
            double bound = SignedBound(ref Program.Row(At(ref basis.Rows, member), count), count, side);
            value += bound * (At(ref basis.Multipliers, member) = Math.Abs(multiplier));
            for (int variable = 0; variable < count; variable++)
            {
                At(ref basis.Point, variable) += bound * (At(ref edge, variable) *= flip);
            }
        }

        return value;
    }

    /// <summary>Writes the entering row as a combination of the active ones. Returns by how much the point breaks it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Express<TSize>(Basis basis, int entering, out double side)
        where TSize : struct, ISize
    {
        int count = TSize.Of(Program.VariableCount);
        ref double row = ref Program.Row(entering, count);
        double value = 0;
        for (int variable = 0; variable < count; variable++)
        {
            value += At(ref row, variable * LinearProgram.Lanes) * At(ref basis.Point, variable);
        }

        side = value > SignedBound(ref row, count, 1) ? 1 : -1;
        for (int member = 0; member < count; member++)
        {
            double weight = 0;
            for (int variable = 0; variable < count; variable++)
            {
                weight += At(ref row, variable * LinearProgram.Lanes) * At(ref basis.Inverse, (member * count) + variable);
            }

            At(ref basis.Column, member) = side * weight;
        }

        return (side * value) - SignedBound(ref row, count, side);
    }

    /// <summary>The ratio test. A small shift of the multipliers breaks ties in favour of the largest pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ChooseLeaving<TSize>(Basis basis, double norm)
        where TSize : struct, ISize
    {
        int count = TSize.Of(Program.VariableCount), leaving = -1;
        double shift = (norm * Rounding.Allowance) + Rounding.Tiny, best = 0;
        for (int member = 0; member < count; member++)
        {
            double weight = At(ref basis.Column, member), inverseRatio = weight / (At(ref basis.Multipliers, member) + shift);
            if (inverseRatio > best && weight > PivotTolerance)
            {
                (leaving, best) = (member, inverseRatio);
            }
        }

        return leaving;
    }

    /// <summary>The ratio test of Bland's rule: among ties, the row with the lowest number.</summary>
    private int ChooseLeavingByNumber(Basis basis)
    {
        int leaving = -1;
        double least = double.PositiveInfinity;
        for (int member = 0; member < Program.VariableCount; member++)
        {
            double ratio = multipliers[member] / column[member];
            bool winsTie = ratio == least && leaving >= 0 && At(ref basis.Rows, member) < At(ref basis.Rows, leaving);
            if (column[member] > PivotTolerance && (ratio < least || winsTie))
            {
                (leaving, least) = (member, ratio);
            }
        }

        return leaving;
    }

    /// <summary>Slides the point along the leaving row's edge onto the entering row. Returns the objective's fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pivot<TSize>(Basis basis, int leaving, double excess)
        where TSize : struct, ISize
    {
        int count = TSize.Of(Program.VariableCount);
        ref double edge = ref At(ref basis.Inverse, leaving * count);
        double scale = 1 / At(ref basis.Column, leaving), ratio = At(ref basis.Multipliers, leaving) * scale;
        for (int variable = 0; variable < count; variable++)
        {
            At(ref basis.Point, variable) -= excess * (At(ref edge, variable) *= scale);
        }

        At(ref basis.Column, leaving) = 0;
        for (int member = 0; member < count; member++)
        {
            double weight = At(ref basis.Column, member);
            At(ref basis.Multipliers, member) = double.MaxNative(At(ref basis.Multipliers, member) - (weight * ratio), 0);
            for (int variable = 0; variable < count; variable++)
            {
                At(ref basis.Inverse, (member * count) + variable) -= weight * At(ref edge, variable);
            }
        }

        At(ref basis.Multipliers, leaving) = ratio;
        return ratio * excess;
    }
}

using SetEst.Estimator.Methods;

namespace SetEst.Node.Comparison;

/// <summary>The methods' names on the command line.</summary>
internal static class MethodNames
{
    /// <summary>The paper's five, in its order.</summary>
    public static IReadOnlyList<EstimationMethod> Paper { get; } =
        [EstimationMethod.Rrsr, EstimationMethod.DRrsr, EstimationMethod.DZb, EstimationMethod.DCzCorners, EstimationMethod.Comb];

    public static string Name(this EstimationMethod method) => method switch
    {
        EstimationMethod.Rrsr => "rrsr",
        EstimationMethod.DRrsr => "d-rrsr",
        EstimationMethod.DZb => "d-zb",
        EstimationMethod.DCzCorners => "d-cz-corners",
        EstimationMethod.Comb => "comb",
        _ => "d-cz",
    };
}

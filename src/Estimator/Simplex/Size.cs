namespace SetEst.Estimator.Simplex;

/// <summary>The number of variables as a type, so that one source compiles to straight-line code for a pose's three.</summary>
internal interface ISize
{
    static abstract int Of(int variableCount);
}

internal readonly struct AnySize : ISize
{
    public static int Of(int variableCount) => variableCount;
}

internal readonly struct SizeThree : ISize
{
    public static int Of(int variableCount) => 3;
}

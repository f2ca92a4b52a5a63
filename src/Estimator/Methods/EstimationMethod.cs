namespace SetEst.Estimator.Methods;

/// <summary>The estimators of Khajenejad, Shoaib and Yong, under the paper's names.</summary>
public enum EstimationMethod
{
    /// <summary>The mean value form of Rego, Raffo, Scott and Raimondo: Propositions 2 and 3, and Lemma 5.</summary>
    Rrsr,

    /// <summary>The same, with Jacobian bounds from decomposition functions: Proposition 5.</summary>
    DRrsr,

    /// <summary>Corner bounds on each member of a zonotope bundle: Lemmas 1 and 3.</summary>
    DZb,

    /// <summary>Corner bounds on a constrained zonotope: Lemmas 2 and 4.</summary>
    DCzCorners,

    /// <summary>The intersection of the four above: Theorems 1 and 2.</summary>
    Comb,

    /// <summary>
    /// <see cref="DCzCorners"/>, and also the remainders of an <see cref="IExactTransition"/> or an
    /// <see cref="IExactObservation"/>.
    /// </summary>
    DCz,
}

/// <summary>What became of a step of a <see cref="SetEstimator"/>.</summary>
public enum StepResult
{
    /// <summary>The set holds every state that the model and the data allow.</summary>
    Done,

    /// <summary>So does this one, but the update left out an output that has no bounded slope on the set.</summary>
    OutputSkipped,

    /// <summary>No state explains the data, so some bound was broken. There is no set until the next reset.</summary>
    Contradiction,

    /// <summary>The set reaches a pole, a jump or an overflow of the transition. There is no set until the next reset.</summary>
    OutsideDomain,
}

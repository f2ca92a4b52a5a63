namespace SetEst.Estimator.Localization;

/// <summary>Why a sample was not used. Leaving out a reading is always sound; leaving out odometry widens the set.</summary>
public enum Refusal
{
    /// <summary>The sample was accepted.</summary>
    None,

    /// <summary>It holds NaN, an infinity, or a number beyond any physical meaning.</summary>
    NotFinite,

    /// <summary>The estimate, or the odometry, has already moved past its time.</summary>
    Late,

    /// <summary>The reading is older than the first odometry sample.</summary>
    BeforeStart,

    /// <summary>The map has no such beacon.</summary>
    UnknownBeacon,

    /// <summary>The settings have no such sensor.</summary>
    UnknownSensor,

    /// <summary>The reading has no value for which its sensor states a bound.</summary>
    NothingToUse,

    /// <summary>Its time stamp has more readings than the budget allows.</summary>
    OverBudget,

    /// <summary>Too many samples are waiting.</summary>
    Overload,
}

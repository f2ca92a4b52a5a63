using SetEst.Estimator.Sets;

namespace SetEst.Estimator.Methods;

/// <summary>
/// Keeps a set that holds the state of a nonlinear system whenever its noises keep their bounds. It allocates only in
/// <see cref="Create"/>, and serves one thread at a time.
/// </summary>
public abstract class SetEstimator
{
    /// <summary>The most states and noises together, and the most outputs of one update.</summary>
    public const int SizeLimit = 48;

    private readonly ModelSize size;
    private StepResult? last;

    private protected SetEstimator(ModelSize size) => this.size = size;

    /// <summary>Whether there is a set: after a reset, and until a step is a contradiction or leaves the domain.</summary>
    public bool HasSet => last is StepResult.Done or StepResult.OutputSkipped;

    /// <summary>The set. The next step overwrites it, and the caller must not.</summary>
    /// <exception cref="InvalidOperationException">There is none; see <see cref="HasSet"/>.</exception>
    public ConstrainedZonotope Set =>
        HasSet ? Current : throw new InvalidOperationException($"There is no set until the next reset. {last}");

    private protected abstract ConstrainedZonotope Current { get; }

    /// <summary>Makes an estimator, which needs a <see cref="Reset"/> before its first step.</summary>
    /// <param name="method">How it bounds the model.</param>
    /// <param name="states">The number of coordinates of the state.</param>
    /// <param name="noises">The most coordinates of a noise.</param>
    /// <param name="outputs">The most outputs of an observation.</param>
    /// <param name="budget">
    /// Caps on its work. A set that is handed to it may be as large, or have 64 generators and constraints.
    /// </param>
    public static SetEstimator Create(EstimationMethod method, int states, int noises, int outputs, MethodBudget? budget = null)
    {
        MethodBudget.RequireWithin(states, 1, SizeLimit, nameof(states));
        MethodBudget.RequireWithin(noises, 0, SizeLimit - states, nameof(noises));
        MethodBudget.RequireWithin(outputs, 0, SizeLimit, nameof(outputs));
        budget ??= new MethodBudget();
        budget.Validate(states);
        var size = new ModelSize(states, noises, outputs);
        return method == EstimationMethod.Comb ? new CombinedEstimator(size, budget) : new SplitEstimator(method, size, budget);
    }

    /// <summary>Starts from a set that holds the state.</summary>
    public StepResult Reset(ConvexSet initial)
    {
        ArgumentNullException.ThrowIfNull(initial);
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Dimension, size.States, nameof(initial));
        return (last = ResetCore(initial)).Value;
    }

    /// <summary>
    /// Moves the set one step on, for any noise in a set. Without a set it does nothing and repeats the reason.
    /// </summary>
    public StepResult Propagate(ITransition transition, ConvexSet? noise = null)
    {
        ArgumentNullException.ThrowIfNull(transition);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(noise?.Dimension ?? 0, size.Noises, nameof(noise));
        return HasSet ? (last = PropagateCore(transition, noise)).Value : Reason();
    }

    /// <summary>
    /// Keeps the states whose outputs lie in <paramref name="allowed"/>: the measurement minus the set of its errors.
    /// Without a set it does nothing and repeats the reason.
    /// </summary>
    public StepResult Update(IObservation observation, ConvexSet allowed)
    {
        ArgumentNullException.ThrowIfNull(observation);
        ArgumentNullException.ThrowIfNull(allowed);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(allowed.Dimension, size.Outputs, nameof(allowed));
        return HasSet ? (last = UpdateCore(observation, allowed)).Value : Reason();
    }

    /// <summary>Takes over the state of an estimator that was created with the same arguments.</summary>
    internal virtual void CopyFrom(SetEstimator source) => last = source.last;

    private protected abstract StepResult ResetCore(ConvexSet initial);

    private protected abstract StepResult PropagateCore(ITransition transition, ConvexSet? noise);

    private protected abstract StepResult UpdateCore(IObservation observation, ConvexSet allowed);

    private StepResult Reason() => last ?? throw new InvalidOperationException("Reset the estimator before its first step.");
}

internal readonly record struct ModelSize(int States, int Noises, int Outputs);

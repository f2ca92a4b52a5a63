using SetEst.Estimator.Localization;

namespace SetEst.Node.Pipeline;

/// <summary>Somewhere for enclosures to go.</summary>
internal interface IEnclosureSink
{
    /// <summary>Takes the next enclosure. The instance is reused, so a sink copies what it wants to keep.</summary>
    void Write(Enclosure enclosure);

    /// <summary>Called after the last enclosure of a run that did not fail.</summary>
    void Complete()
    {
    }
}

namespace SetEst.Node.Messaging;

/// <summary>
/// Takes encoded messages without making the sender wait. Health comes from one thread, all else from the estimator's.
/// </summary>
internal interface IMessageOutlet
{
    void Send(Topic topic, ReadOnlySpan<byte> message);
}

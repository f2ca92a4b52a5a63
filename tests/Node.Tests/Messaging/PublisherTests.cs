using NetMQ;
using NetMQ.Sockets;
using SetEst.Node.Messaging;

namespace SetEst.Node.Tests.Messaging;

public class PublisherTests
{
    [Fact]
    public void AQueueKeepsOrderAcrossItsEndAndDropsWhatDoesNotFit()
    {
        var queue = new MessageQueue(100);
        for (int round = 0; round < 50; round++)
        {
            byte[] payload = [.. Enumerable.Range(round, round % 31).Select(value => (byte)value)];
            Assert.True(queue.TryAdd(Topic.Health, round, payload));
            Assert.False(queue.TryAdd(Topic.Input, 0, new byte[70]));
            Assert.True(queue.TryTake(out QueuedMessage message));
            Assert.Equal((Topic.Health, round), (message.Topic, message.Time));
            Assert.Equal(payload, message.Payload);
        }

        Assert.Equal(50, queue.Dropped);
    }

    [Fact]
    public async Task FramesOfTwoThreadsNeverInterleave()
    {
        using var publisher = new Publisher("tcp://127.0.0.1:0", backlog: 10_000);
        using SubscriberSocket subscriber = Join(publisher);
        await Task.WhenAll(new[] { Topic.Enclosure, Topic.Health }.Select(topic => Task.Run(() =>
        {
            for (int count = 0; count < 2000; count++)
            {
                publisher.Send(topic, [(byte)topic]);
            }
        })));
        for (int count = 0; count < 4000;)
        {
            List<byte[]> frames = Receive(subscriber);
            Assert.Equal(2, frames.Count);
            Assert.Equal(frames[1] is [(byte)Topic.Enclosure] ? "enclosure"u8 : "health"u8, frames[0]);
            count += frames[1].Length;
        }
    }

    [Fact]
    public void ASubscriberThatStopsReadingHoldsNobodyUpAndHasABoundedBacklog()
    {
        const int Count = 3000;
        using var publisher = new Publisher("tcp://127.0.0.1:0");
        using SubscriberSocket stalled = Join(publisher, backlog: 1), lively = Join(publisher);
        for (int index = 0; index < Count; index++)
        {
            publisher.Send(Topic.Enclosure, [.. BitConverter.GetBytes(index), .. new byte[8000]]);
            Assert.Equal(index, BitConverter.ToInt32(ReceivePayload(lively)));
        }

        int backlog = 0;
        for (; Receive(stalled)[1] is not [1]; backlog++)
        {
            publisher.Send(Topic.Enclosure, [1]);
        }

        Assert.InRange(backlog, 1, Count / 2);
    }

    [Fact]
    public void ASubscriberThatJoinsLateGetsNothingOld()
    {
        using var publisher = new Publisher("tcp://127.0.0.1:0");
        using SubscriberSocket early = Join(publisher);
        publisher.Send(Topic.Enclosure, [1]);
        Assert.Equal([1], ReceivePayload(early));
        using SubscriberSocket late = Join(publisher);
        publisher.Send(Topic.Enclosure, [2]);
        Assert.Equal([2], ReceivePayload(late));
    }

    [Fact]
    public void ASecondNodeOnThePortIsRefused()
    {
        using var first = new Publisher("tcp://127.0.0.1:0");
        Assert.Contains(
            "in use", Assert.Throws<IOException>(() => new Publisher(first.Address)).Message, StringComparison.Ordinal);
    }

    /// <summary>Connects, and sends empty health messages until one arrives.</summary>
    private static SubscriberSocket Join(Publisher publisher, int backlog = 10_000)
    {
        var subscriber = new SubscriberSocket();
        (subscriber.Options.ReceiveHighWatermark, subscriber.Options.ReceiveBuffer) = (backlog, 1 << 16);
        subscriber.SubscribeToAnyTopic();
        subscriber.Connect(publisher.Address);
        for (int attempt = 0; !subscriber.TrySkipMultipartMessage(TimeSpan.FromSeconds(0.02)); attempt++)
        {
            Assert.True(attempt < 1500);
            publisher.Send(Topic.Health, []);
        }

        return subscriber;
    }

    private static List<byte[]> Receive(SubscriberSocket subscriber)
    {
        List<byte[]> frames = [];
        Assert.True(subscriber.TryReceiveMultipartBytes(TimeSpan.FromSeconds(30), ref frames!));
        return frames;
    }

    private static byte[] ReceivePayload(SubscriberSocket subscriber) =>
        Receive(subscriber)[1] is { Length: > 0 } payload ? payload : ReceivePayload(subscriber);
}

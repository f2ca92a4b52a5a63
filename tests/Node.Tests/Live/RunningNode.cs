using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using NetMQ;
using NetMQ.Sockets;
using SetEst.Drivers.Devices;
using SetEst.Node.Configuration;
using SetEst.Node.Live;
using SetEst.Node.Messaging;

namespace SetEst.Node.Tests.Live;

/// <summary>A whole node in this process, and a subscriber to it.</summary>
internal sealed class RunningNode : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Publisher publisher = new("tcp://127.0.0.1:0");
    private readonly SubscriberSocket subscriber = new();
    private readonly Task task;

    public RunningNode(RobotConfiguration configuration, NodeClock clock, Stream? recording = null)
    {
        Devices = DeviceSet.Of(configuration, clock);
        subscriber.SubscribeToAnyTopic();
        subscriber.Connect(publisher.Address);
        var node = new LiveNode(configuration, Devices, publisher, NullLogger.Instance) { Recording = recording };
        task = Task.Factory.StartNew(() => node.Run(null, stop.Token), TaskCreationOptions.LongRunning);
    }

    public DeviceSet Devices { get; }

    /// <summary>All that have been received.</summary>
    public List<JsonElement> Enclosures { get; } = [];

    public static JsonElement ToJson(string topic, ReadOnlyMemory<byte> message)
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            JsonTranscoder.Write(json, topic, message);
        }

        return JsonElement.Parse(text.ToArray());
    }

    /// <summary>Receives until a message of a topic meets a condition.</summary>
    public JsonElement Until(string topic, Func<JsonElement, bool> condition)
    {
        for (var elapsed = Stopwatch.StartNew(); elapsed.Elapsed.TotalSeconds < 60 && !task.IsCompleted;)
        {
            if (subscriber.TryReceiveFrameString(TimeSpan.FromSeconds(0.1), out string? received))
            {
                JsonElement message = ToJson(received, subscriber.ReceiveFrameBytes());
                Enclosures.AddRange(received == "enclosure" ? [message] : []);
                if (received == topic && condition(message))
                {
                    return message;
                }
            }
        }

        throw new TimeoutException($"No such {topic} came. {task.Exception}");
    }

    public void Dispose()
    {
        stop.Cancel();
        Assert.True(task.Wait(TimeSpan.FromSeconds(20)), "The node did not stop.");
        subscriber.Dispose();
        publisher.Dispose();
        stop.Dispose();
    }
}

internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("setest-");

    public string this[string name] => Path.Join(folder.FullName, name);

    /// <summary>Writes the circling robot's configuration, with its devices at the links `wheels` and `beacons`.</summary>
    public string WriteRobot(string odometry, string sensor, bool limits = true, string map = CirclingRobot.Map)
    {
        File.WriteAllText(this["beacons.csv"], map);
        File.WriteAllText(this["robot.toml"], CirclingRobot.Toml(odometry, "wheels", sensor, "beacons", limits));
        return this["robot.toml"];
    }

    public void Dispose() => folder.Delete(recursive: true);
}

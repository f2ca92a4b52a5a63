using SetEst.Drivers.Devices;

namespace SetEst.Drivers.Serial;

/// <summary>
/// Wheel counters that answer a request. The counts were taken between the request and the reply's first byte. Replies carry
/// no sequence number, so after one goes missing, the line must fall quiet before any is believed again.
/// </summary>
internal sealed class PolledDevice : Device, IFrameSink
{
    /// <summary>A board that restarts when its port opens stays in its boot loader for as long as it is talked to.</summary>
    private const double BootTime = 1;

    private readonly PollSettings settings;
    private readonly FrameParser parser;
    private readonly IFeed feed;
    private double sentAt;
    private bool answered;
    private bool inStep;

    public PolledDevice(Inlet inlet, PollSettings settings, Func<IFrameSink, FrameParser> createParser, IFeed feed)
        : base(inlet) => (this.settings, parser, this.feed) = (settings, createParser(this), feed);

    private double ReplyTimeout => Math.Max(0.06, 4 * settings.TimingError);

    public void OnCounts(long left, long right, Arrival arrival)
    {
        if (inStep && !answered)
        {
            feed.OnCounts(left, right, new Arrival(sentAt, arrival.Latest));
        }
        else
        {
            Status.Frames++;
            Status.Count(Fault.Stale);
        }

        answered = true;
    }

    public void OnRefused(Fault fault, string? hint = null)
    {
        feed.OnRefused(fault, hint);
        answered = true;
    }

    protected override void Serve(CancellationToken stop)
    {
        using var line = new SerialLine(settings.Port, settings.Baud, Clock);
        feed.OnConnected();
        Connected();
        inStep = true;
        double due = Clock.Now, quiet = 0;
        bool everHeard = false;
        while (Drain(line, due, quiet, stop))
        {
            due = Math.Max(due, Clock.Now - (settings.Period / 2)) + settings.Period;
            bool heard = Exchange(line);
            everHeard |= heard;
            quiet = heard && !inStep ? 1.5 * ReplyTimeout : 0;
            inStep = heard;
            if (!heard)
            {
                Status.Count(Fault.NoReply);
                due += everHeard ? 0 : BootTime;
            }
        }
    }

    /// <summary>
    /// Discards what comes unasked, until the next request is due and the line has been quiet. False if told to stop.
    /// </summary>
    private bool Drain(SerialLine line, double due, double quiet, CancellationToken stop)
    {
        double lastByte = Clock.Now;
        SleepUntil(due - 0.003, stop);
        while (!stop.IsCancellationRequested)
        {
            int count = line.Read(out Arrival arrival).Length;
            Status.Bytes += count;
            if (count > 0)
            {
                lastByte = arrival.Latest;
                Status.Count(Fault.Garbage);
            }
            else if (!line.IsDraining && line.EmptyAt >= lastByte + quiet)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Sends a request and reads its reply. False if not a byte came.</summary>
    private bool Exchange(SerialLine line)
    {
        (answered, sentAt) = (false, Clock.Now);
        line.Write(settings.Request);
        double deadline = Clock.Now + ReplyTimeout;
        bool heard = false;
        while (!answered)
        {
            bool expired = Clock.Now > deadline;
            ReadOnlySpan<byte> bytes = line.Read(out Arrival arrival);
            heard |= !bytes.IsEmpty;
            Status.Bytes += bytes.Length;
            parser.Feed(bytes, arrival);
            if (expired)
            {
                break;
            }
        }

        parser.Reset();
        return heard;
    }
}

/// <summary>Where a polled device is, what it is asked and how often, and the bound on its timing error.</summary>
internal sealed record PollSettings(string Port, int Baud, byte[] Request, double Period, double TimingError);

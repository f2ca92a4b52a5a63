using System.Buffers;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SetEst.Node.Viewer;

internal sealed record Reply(string ContentType, ReadOnlyMemory<byte> Body, string Status = "200 OK");

/// <summary>
/// Answers one GET or HEAD on each connection, with limits on connections, bytes and time. HttpListener can neither limit its
/// connections nor take a free port, and Kestrel needs a second framework on the robot.
/// </summary>
internal sealed class PageServer : IDisposable
{
    public const int Connections = 16;
    private const int LongestRequest = 1 << 15;
    private static readonly TimeSpan RequestPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ReplyPatience = TimeSpan.FromSeconds(30);

    private readonly TcpListener listener;
    private readonly IPEndPoint endpoint;
    private readonly Func<string, Reply?> answer;
    private readonly CancellationTokenSource stop = new();

    /// <param name="listener">Started; the server closes it.</param>
    /// <param name="answer">Gives the reply for a path and query, or null if there is none. Several threads call it.</param>
    public PageServer(TcpListener listener, Func<string, Reply?> answer)
    {
        (this.listener, this.answer, endpoint) = (listener, answer, (IPEndPoint)listener.LocalEndpoint);
        for (int slot = 0; slot < Connections; slot++)
        {
            _ = ServeAsync(stop.Token);
        }
    }

    public string Url => endpoint.Address.Equals(IPAddress.Any) || endpoint.Address.Equals(IPAddress.IPv6Any)
        ? $"http://{Environment.MachineName}:{endpoint.Port}/"
        : $"http://{endpoint}/";

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
        stop.Dispose();
    }

    private static Reply Refusal(string status, string cause) => new("text/plain", Encoding.UTF8.GetBytes($"{cause}\n"), status);

    /// <summary>The request's lines, or none if it is too long or was broken off.</summary>
    private static async Task<string[]> ReadAsync(NetworkStream stream, CancellationToken deadline)
    {
        using IMemoryOwner<byte> rented = MemoryPool<byte>.Shared.Rent(LongestRequest);
        Memory<byte> buffer = rented.Memory[..LongestRequest];
        for (int length = 0, read; length < buffer.Length && (read = await stream.ReadAsync(buffer[length..], deadline)) > 0;)
        {
            length += read;
            if (buffer.Span[..length].IndexOf("\r\n\r\n"u8) is >= 0 and int end)
            {
                return Encoding.Latin1.GetString(buffer.Span[..end]).Split("\r\n");
            }
        }

        return [];
    }

    // A foreign site can point its own name at 127.0.0.1, and its scripts could then read the view.
    private static bool NamesForeignHost(string header) =>
        header.StartsWith("Host:", StringComparison.OrdinalIgnoreCase)
        && !(Uri.TryCreate($"http://{header["Host:".Length..].Trim()}/", UriKind.Absolute, out Uri? host)
            && (host.Host == "localhost" || host.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6));

    private async Task ServeAsync(CancellationToken stopped)
    {
        while (!stopped.IsCancellationRequested)
        {
            try
            {
                await using var stream = new NetworkStream(await listener.AcceptSocketAsync(stopped), ownsSocket: true);
                using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopped);
                deadline.CancelAfter(RequestPatience);
                string[] request = await ReadAsync(stream, deadline.Token);
                deadline.CancelAfter(ReplyPatience);
                await ReplyAsync(stream, request, deadline.Token);
            }
            catch (Exception error) when (
                error is IOException or SocketException or OperationCanceledException or InvalidOperationException)
            {
                // The browser has gone, or the server is closing. The pause keeps a lasting fault from spinning.
                await Task.Delay(TimeSpan.FromSeconds(0.05), CancellationToken.None);
            }
        }
    }

    private async Task ReplyAsync(NetworkStream stream, string[] request, CancellationToken deadline)
    {
        string[] words = request.FirstOrDefault("").Split(' ');
        Reply reply = words switch
        {
            not [_, _, "HTTP/1.0" or "HTTP/1.1"] => Refusal("400 Bad Request", "This is not an HTTP request of at most 32 KiB."),
            not ["GET" or "HEAD", ..] => Refusal("405 Method Not Allowed", "The view is read-only."),
            _ when IPAddress.IsLoopback(endpoint.Address) && request.Any(NamesForeignHost) =>
                Refusal("403 Forbidden", $"This view is for its own computer only. Open {Url}"),
            _ => answer(words[1]) ?? Refusal("404 Not Found", "The view is at /."),
        };
        string head = $"HTTP/1.1 {reply.Status}\r\nContent-Type: {reply.ContentType}; charset=utf-8\r\n"
            + $"Content-Length: {reply.Body.Length}\r\nAllow: GET, HEAD\r\nCache-Control: no-store\r\n"
            + "X-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n";
        stream.Socket.NoDelay = true;
        await stream.WriteAsync(Encoding.ASCII.GetBytes(head), deadline);
        await stream.WriteAsync(words[0] == "HEAD" ? default : reply.Body, deadline);
    }
}

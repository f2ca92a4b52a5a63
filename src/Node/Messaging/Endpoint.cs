using System.Globalization;
using System.Net.Sockets;
using NetMQ;
using SetEst.Node.Configuration;

namespace SetEst.Node.Messaging;

/// <summary>ZeroMQ addresses. Only TCP: NetMQ's `ipc` is not the one that other ZeroMQ libraries speak.</summary>
internal static class Endpoint
{
    public const string Default = "tcp://127.0.0.1:5556";
    public const string Form = "tcp://HOST:PORT, such as " + Default;

    public static bool IsValid(string endpoint) =>
        endpoint.StartsWith("tcp://", StringComparison.Ordinal) && endpoint.LastIndexOf(':') is > 6 and int colon
        && ushort.TryParse(endpoint.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out _);

    public static string Check(string endpoint) =>
        IsValid(endpoint) ? endpoint : throw new InputException($"{Wording.Quote(endpoint)} is not an endpoint; expected {Form}");

    /// <summary>Binds or connects a socket. If that fails, it is closed and an <see cref="IOException"/> says why.</summary>
    public static TSocket Open<TSocket>(TSocket socket, string endpoint, bool bind)
        where TSocket : NetMQSocket
    {
        try
        {
            socket.Options.IPv4Only = !endpoint.Contains('[', StringComparison.Ordinal);
            (bind ? socket.Bind : (Action<string>)socket.Connect)(endpoint);
            return socket;
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            socket.Dispose();
            string cause = error is AddressAlreadyInUseException ? "the port is in use; is another node running?"
                : (error.InnerException ?? error).Message is { Length: > 0 } text ? text : "the address is not valid";
            throw new IOException($"cannot {(bind ? "listen on" : "connect to")} {endpoint}: {cause}", error);
        }
    }
}

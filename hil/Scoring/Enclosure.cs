using System.Runtime.InteropServices;
using System.Runtime.Serialization;
using System.Text.Json;
using MessagePack;
using MessagePack.Resolvers;

namespace SetEst.Hil.Scoring;

/// <summary>The enclosure message as a subscriber sees it.</summary>
[DataContract]
internal sealed class Enclosure
{
    private static readonly JsonSerializerOptions Json = new() { PropertyNameCaseInsensitive = true };
    private static readonly MessagePackSerializerOptions Pack =
        StandardResolverAllowPrivate.Options.WithSecurity(MessagePackSecurity.UntrustedData);

    [DataMember(Name = "sequence")]
    public long Sequence { get; set; }

    [DataMember(Name = "time")]
    public double Time { get; set; } = double.NaN;

    [DataMember(Name = "status")]
    public string Status { get; set; } = "";

    [DataMember(Name = "box")]
    public Box Box { get; set; } = new();

    [DataMember(Name = "footprint")]
    public double[][] Footprint { get; set; } = [];

    [DataMember(Name = "set")]
    public Zonotope Set { get; set; } = new();

    public double Area =>
        Footprint.Skip(1).Zip(Footprint.Skip(2), (from, to) => Cross(Footprint[0], from, to[0], to[1])).Sum() / 2;

    public double HeadingWidth => Box.Heading[1] - Box.Heading[0];

    private bool IsWellFormed => this is { Box: { X.Length: 2, Y.Length: 2, Heading.Length: 2 }, Footprint.Length: >= 3 }
        && this is { Set: { C.Length: 3, G: [not null, _, _], A: not null, B: not null } }
        && Status is "ok" or "degraded" or "restarted"
        && Footprint.All(corner => corner?.Length == 2)
        && Set.A.Length == Set.B.Length
        && Set.G.Concat(Set.A).All(row => row?.Length == Set.G[0].Length)
        && double.IsFinite(Time)
        && Rows.All(row => Array.TrueForAll(row, double.IsFinite))
        && HeadingWidth is >= 0 and < 2 * Math.Tau;

    private IEnumerable<double[]> Rows => [Box.X, Box.Y, Box.Heading, .. Footprint, Set.C, .. Set.G, .. Set.A, Set.B];

    /// <summary>Null if it is not a well-formed enclosure.</summary>
    public static Enclosure? FromJson(string line) => Checked(() => JsonSerializer.Deserialize<Enclosure>(line, Json));

    /// <summary>Null if it is not a well-formed enclosure.</summary>
    public static Enclosure? FromMessagePack(byte[] message) =>
        Checked(() => MessagePackSerializer.Deserialize<Enclosure>(message, Pack));

    /// <summary>Positive if the point is to the left of the edge.</summary>
    public static double Cross(double[] from, double[] to, double x, double y) =>
        ((to[0] - from[0]) * (y - from[1])) - ((to[1] - from[1]) * (x - from[0]));

    /// <summary>Changes with any bit of any number.</summary>
    public int Fingerprint()
    {
        var hash = new HashCode();
        hash.Add(Status);
        foreach (double[] row in Rows.Append([Time]))
        {
            hash.AddBytes(MemoryMarshal.AsBytes(row.AsSpan()));
        }

        return hash.ToHashCode();
    }

    private static Enclosure? Checked(Func<Enclosure?> decode)
    {
        try
        {
            return decode() is { IsWellFormed: true } enclosure ? enclosure : null;
        }
        catch (Exception error) when (error is JsonException or MessagePackSerializationException)
        {
            return null;
        }
    }
}

[DataContract]
internal sealed class Box
{
    [DataMember(Name = "x")]
    public double[] X { get; set; } = [];

    [DataMember(Name = "y")]
    public double[] Y { get; set; } = [];

    [DataMember(Name = "heading")]
    public double[] Heading { get; set; } = [];
}

/// <summary>The set of c + G ξ with |ξ| ≤ 1 and A ξ = b.</summary>
[DataContract]
internal sealed class Zonotope
{
    [DataMember(Name = "c")]
    public double[] C { get; set; } = [];

    [DataMember(Name = "G")]
    public double[][] G { get; set; } = [];

    [DataMember(Name = "A")]
    public double[][] A { get; set; } = [];

    [DataMember(Name = "b")]
    public double[] B { get; set; } = [];
}

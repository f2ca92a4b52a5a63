using System.Text.Json;
using SetEst.Estimator.Localization;
using SetEst.Node.Logs;
using SetEst.Node.Pipeline;
using SetEst.Node.Tests.Logs;

namespace SetEst.Node.Tests.Viewer;

/// <summary>Reads a page's data as a browser would, and makes enclosures to put in.</summary>
internal static class PageData
{
    private static readonly LogFolder Log = LogFolder.Open(LogFiles.Locate(ExampleLog.Folder), null, []);

    public static LocalizerSettings Settings => Log.Configuration.Settings;

    public static JsonElement Of(string page) =>
        JsonElement.Parse(page.Split("<script type=\"application/json\" id=\"data\">")[1].Split("</script")[0]);

    public static JsonElement[] List(this JsonElement data, string key) => [.. data.GetProperty(key).EnumerateArray()];

    public static double Number(this JsonElement data, string key) => data.GetProperty(key).GetDouble();

    /// <summary>The first enclosure of the example log, for a test to change.</summary>
    public static Enclosure CreateEnclosure()
    {
        var localizer = new Localizer(Settings);
        Enclosure enclosure = localizer.CreateEnclosure();
        localizer.Add(OdometrySample.Increment(0, 0, 0));
        Assert.True(localizer.Step(0, enclosure));
        return enclosure;
    }

    public static void PlayExample(Action<Enclosure> action) =>
        Log.Play(new Estimation(new Localizer(Settings), new Callback(action)), CancellationToken.None);

    private sealed class Callback(Action<Enclosure> action) : IEnclosureSink
    {
        public void Write(Enclosure enclosure) => action(enclosure);
    }
}

namespace SetEst.Node.Tests.Logs;

public sealed class ExampleLogTests
{
    /// <summary>After a change to the simulation, run this test with SETEST_WRITE_EXAMPLES=1.</summary>
    [Fact]
    public void TheExampleIsWhatItsSimulationGives()
    {
        foreach ((string name, string text) in ExampleLog.Simulate())
        {
            string path = Path.Join(ExampleLog.Folder, name);
            if (Environment.GetEnvironmentVariable("SETEST_WRITE_EXAMPLES") == "1")
            {
                File.WriteAllText(path, text);
            }

            Assert.Equal(text, File.ReadAllText(path).ReplaceLineEndings("\n"));
        }
    }
}

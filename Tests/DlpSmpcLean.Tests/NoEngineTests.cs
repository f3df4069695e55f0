namespace DlpSmpcLean.Tests;

/// <summary>Stands where Engine/ would be on a machine without LEAN, so that the summary shows a skip.</summary>
public class NoEngineTests
{
    [Test]
    public void AllLeanEngineTests_NoEngineInstalled() => Assert.Ignore(
        "The LEAN engine tests are skipped: no engine was found. Set LEAN_HOME to run them.");
}

using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>The cloud gets source files and no project. Whether a library shares the algorithm's assembly there is unknown.</summary>
public class BareFileTests
{
    [Test]
    public void Core_CompilesAlone()
    {
        using var folder = new TempFolder();

        Assert.That(Compile(folder["a.dll"], ["Library/DlpSmpc"], []), Is.Empty);
    }

    /// <summary>Returns the compiler's warnings.</summary>
    internal static IReadOnlyList<string> Compile(string output, string[] projects, IEnumerable<string> references) =>
        BareCompiler.Compile(output, projects.SelectMany(CloudProjects.Sources), references, CancellationToken.None);
}

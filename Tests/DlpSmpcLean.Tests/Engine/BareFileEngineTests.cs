namespace DlpSmpcLean.Tests;

[Category("Engine")]
public class BareFileEngineTests
{
    [Test]
    public void EachAlgorithm_CompilesAsOneAssembly_AndAgainstSeparateLibraries()
    {
        using var folder = new TempFolder();
        var lean = Lab.Install.Assemblies.ToArray();

        // The names are not the projects' own, so that nothing can rely on InternalsVisibleTo.
        List<string> warnings =
        [
            .. BareFileTests.Compile(folder["a.dll"], ["Library/DlpSmpc"], []),
            .. BareFileTests.Compile(folder["b.dll"], ["Library/DlpSmpcLean"], [.. lean, folder["a.dll"]]),
        ];
        foreach (var algorithm in CloudProjects.Algorithms)
        {
            warnings.AddRange(BareFileTests.Compile(folder["c.dll"], [algorithm], [.. lean, folder["a.dll"], folder["b.dll"]]));
            warnings.AddRange(BareFileTests.Compile(folder["d.dll"], [.. CloudProjects.Libraries, algorithm], lean));
        }

        Assert.That(warnings, Is.Empty);
    }
}

using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace DlpSmpc.Tests;

/// <summary>The rules that the LEAN CLI and QuantConnect's cloud hold a project to. Neither says so until a run or a push fails.</summary>
public class LeanConventionTests
{
    private static IEnumerable<string> Projects => CloudProjects.All;

    private static IEnumerable<string> Algorithms => CloudProjects.Algorithms;

    [Test]
    public void LeanJson_HasWhatTheCliNeeds()
    {
        var config = StrictJson("lean.json");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(config.GetProperty("data-folder").GetString(), Is.EqualTo("Data"));
            Assert.That(config.GetProperty("organization-id").ValueKind, Is.EqualTo(JsonValueKind.String));
            Assert.That(config.GetProperty("environments").GetProperty("backtesting").GetProperty("live-mode").GetBoolean(), Is.False);
            Assert.That(Directory.GetFiles(TestFiles.Root, "*.sln"), Is.Not.Empty, "with a .slnx alone the CLI mounts the project without its libraries");
        }
    }

    [TestCaseSource(nameof(Projects))]
    public void Project_IsNamedAsItsFolder_WithNoDot(string project)
    {
        var name = Path.GetFileName(project);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(name, Does.Match("^[A-Za-z0-9]+$"));
            Assert.That(Directory.GetFiles(Path.Combine(TestFiles.Root, project), "*.csproj").Select(Path.GetFileName),
                Is.EqualTo(new[] { name + ".csproj" }));
            Assert.That(Csproj(project).Descendants("AssemblyName"), Is.Empty);
        }
    }

    [TestCaseSource(nameof(Projects))]
    public void ConfigJson_IsStrict_AndListsTheLibrariesThatTheProjectUses(string project)
    {
        var config = StrictJson($"{project}/config.json");
        var listed = config.TryGetProperty("libraries", out var libraries) ? libraries.EnumerateArray().ToArray() : [];
        var used = Csproj(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(config.GetProperty("algorithm-language").GetString(), Is.EqualTo("CSharp"));
            Assert.That(config.GetProperty("description").GetString(), Is.Not.Empty);
            Assert.That(config.GetProperty("parameters").ValueKind, Is.EqualTo(JsonValueKind.Object));
            Assert.That(
                listed.Select(library => (library.GetProperty("name").GetString(), library.GetProperty("path").GetString())),
                Is.EquivalentTo(used.Select(name => (name, "Library/" + name))));
        }
    }

    [TestCaseSource(nameof(Projects))]
    public void Sources_FitTheFreeTier_AndNeedNoProject(string project)
    {
        var sources = CloudProjects.Sources(project).ToArray();
        var csproj = Csproj(project);
        var packages = csproj.Descendants("PackageReference").Where(package => (string)package.Attribute("PrivateAssets") != "all");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(sources, Has.Length.InRange(1, 25));
            Assert.That(sources.Where(path => new FileInfo(path).Length > 32_000), Is.Empty);
            Assert.That(sources.Where(path => File.ReadLines(path).First() != "#nullable enable"), Is.Empty);
            Assert.That(csproj.Descendants("LangVersion").Single().Value, Is.EqualTo("10"));
            Assert.That(csproj.Descendants("ImplicitUsings").Single().Value, Is.EqualTo("disable"));
            Assert.That(csproj.Descendants("AllowUnsafeBlocks").Concat(csproj.Descendants("InternalsVisibleTo")), Is.Empty);
            Assert.That(packages.Select(package => (string)package.Attribute("Include")), Is.All.Match(@"^(QuantConnect\.\w+|MathNet\.Numerics)$"));
        }
    }

    [TestCaseSource(nameof(Projects))]
    public void PublicTypes_DoNotClashWithLeansUsualImports(string project)
    {
        const string taken = "Backtest Portfolio Position Trade Order Bar Prices Parameter Result Statistics Variance Series Chart Config Period Market " +
            "Account Estimate Optimization RollingWindow";
        var names = CloudProjects.Sources(project)
            .SelectMany(path => Regex.Matches(
                File.ReadAllText(path), @"^public (?:\w+ )*?(?:class|struct|record|interface|enum) ([A-Z]\w*)", RegexOptions.Multiline))
            .Select(match => match.Groups[1].Value);

        Assert.That(names, Is.Not.Empty.And.None.AnyOf(taken.Split(' ')));
    }

    [TestCaseSource(nameof(Algorithms))]
    public void Algorithm_IsTheFirstThatTheCliFindsInMain(string project)
    {
        // The CLI searches the text, comments included.
        var main = File.ReadAllText(Path.Combine(TestFiles.Root, project, "Main.cs"));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Regex.Match(main, @"class\s*([^\s:]+)\s*:\s*QCAlgorithm").Groups[1].Value, Is.EqualTo(Path.GetFileName(project)));
            Assert.That(
                Csproj(project).Descendants("DefaultItemExcludes").Single().Value.Split(';'),
                Is.SupersetOf(new[] { "$(DefaultItemExcludes)", "backtests/*/code/**", "live/*/code/**", "optimizations/*/code/**" }));
        }
    }

    [Test]
    public void EveryProject_TargetsTheImagesFramework_AndKeepsQuantConnectPackagesUnderAGroupsCondition()
    {
        var projects = new[] { "Algorithms", "Library", "Cli", "Tests" }
            .SelectMany(folder => Directory.GetFiles(Path.Combine(TestFiles.Root, folder), "*.csproj", SearchOption.AllDirectories))
            .Select(XDocument.Load).ToArray();

        // The CLI rewrites these references in every project under the solution, and drops their own conditions.
        var packages = projects.SelectMany(project => project.Descendants("PackageReference"))
            .Where(package => ((string)package.Attribute("Include"))?.StartsWith("QuantConnect.", StringComparison.Ordinal) == true);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(projects.SelectMany(project => project.Descendants("TargetFramework")).Select(element => element.Value),
                Is.Not.Empty.And.All.EqualTo("net10.0"));
            Assert.That(packages.Select(package => (string)package.Parent.Attribute("Condition")),
                Is.Not.Empty.And.All.EqualTo("'$(LeanInstalled)' != 'true'"));
        }
    }

    [Test]
    public void BuildProps_ImportTheClisOwn_AndExcludeOutputFolders()
    {
        var props = XDocument.Load(Path.Combine(TestFiles.Root, "Directory.Build.props"));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(props.Descendants("ParentProps").Single().Value,
                Does.Contain("GetPathOfFileAbove('Directory.Build.props', '$(MSBuildThisFileDirectory)../')"));
            Assert.That(props.Descendants("Import").Select(import => (string)import.Attribute("Project")), Does.Contain("$(ParentProps)"));
            Assert.That(props.Descendants("DefaultItemExcludes").Single().Value, Does.Contain("bin/**;obj/**"));
        }
    }

    /// <summary>Throws at a comment or a trailing comma, for which the CLI would delete the file.</summary>
    private static JsonElement StrictJson(string path) => JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(TestFiles.Root, path)));

    private static XDocument Csproj(string project) => XDocument.Load(Path.Combine(TestFiles.Root, project, Path.GetFileName(project) + ".csproj"));
}

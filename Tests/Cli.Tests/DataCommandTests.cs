using DlpSmpc;
using DlpSmpcResearch;

namespace Cli.Tests;

public class DataCommandTests
{
    private const string Ambiguous = "Day;Symbol;Close\n01/02/2024;A;1,500\n01/02/2024;B;7,000\n02/02/2024;A;1,625\n05/02/2024;A;n/a\n";
    private static readonly string[] Settled = ["--ticker", "A", "--date-order", "day-first", "--decimal", "comma"];

    [Test]
    public void Inspect_ShowsWhatWasUnderstood()
    {
        using var folder = new TempFolder();
        string[] args = ["data", "inspect", folder.Write("a.csv", Ambiguous), .. Settled];

        var (json, text) = (Tool.Json(args), Tool.Run(args));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(json.GetProperty("rows").GetInt32(), Is.EqualTo(2));
            Assert.That(json.GetProperty("first").GetProperty("date").GetString(), Is.EqualTo("2024-02-01"));
            Assert.That(json.GetProperty("last").GetProperty("close").GetDouble(), Is.EqualTo(1.625));
            Assert.That(json.GetProperty("skippedRows").GetInt32(), Is.EqualTo(1));
            Assert.That(text.Output, Does.Match("Price column +Close").And.Match("Date order +day-first"));
            Assert.That(text.Error, Does.Contain("warning: a.csv: skipped 1 row with no price (line 5)"));
        }
    }

    [Test]
    public void Backtest_TakesTheSameFlags()
    {
        using var folder = new TempFolder();
        var file = folder.Write("a.csv", Ambiguous);

        Tool.AssertRefuses("--date-order", "backtest", file, "--ticker", "A");
        Tool.AssertRefuses("none is named", "backtest", "--ticker", "A");
        Assert.That(Tool.Json(["backtest", file, "--policy", "hold", .. Settled]).GetProperty("totalReturn").GetDouble(),
            Is.EqualTo(1.625 / 1.5 - 1).Within(1e-12));
    }

    [Test]
    public void Import_WritesTheCanonicalFormAndOverwritesOnlyWhenTold()
    {
        using var folder = new TempFolder();
        string[] args = ["data", "import", folder.Write("My Prices (1).csv", "Date,Close\n1/31/2024,$11.25\n" +
            "1/30/2024,$10.50"), "--data-folder", folder["Data"]];
        var target = folder.Write("Data/prices/my-prices-1.csv", "mine");

        Tool.AssertRefuses("--overwrite", args);
        Assert.That(File.ReadAllText(target), Is.EqualTo("mine"));
        Assert.That(Tool.Run([.. args, "--overwrite"]).Output, Does.Contain("lean backtest").And.Contain("my-prices-1"));
        Assert.That(File.ReadAllText(target), Is.EqualTo("date,close\n2024-01-30,10.5\n2024-01-31,11.25\n"));
    }

    [Test]
    public void Import_RefusesAnUnsafeName([Values("../up", "Upper", "a b", "a.b", "", "nul")] string name)
    {
        using var folder = new TempFolder();

        Tool.AssertRefuses("--name", "data", "import", TestFiles.Sample, "--name", name, "--data-folder", folder["Data"]);
        Assert.That(Directory.GetFileSystemEntries(folder.Root), Is.Empty);
    }

    [Test]
    public void DataFolder_ComesFromTheNearestLeanJson()
    {
        using var folder = new TempFolder();
        var below = Directory.CreateDirectory(folder["a/b"]).FullName;
        Assert.That(CanonicalFile.FindDataFolder(below), Is.EqualTo(Path.Combine(below, "Data")));

        folder.Write("lean.json", "{ // as lean init writes it\n \"data-folder\": \"market\", }");
        Assert.That(CanonicalFile.FindDataFolder(below), Is.EqualTo(folder["market"]));

        folder.Write("a/lean.json", "[1]");
        Assert.That(() => CanonicalFile.FindDataFolder(below), Throws.TypeOf<InvalidInputException>().With.Message.Contain("--data-folder"));
    }
}

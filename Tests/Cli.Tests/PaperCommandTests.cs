using System.Text.Json;

namespace Cli.Tests;

public class PaperCommandTests
{
    [Test]
    public void PapersPrices_GiveTheIndependentRunsFigures()
    {
        var json = Tool.Json("paper", TestFiles.Prices("paper"), "--solvers", "global");

        var reference = TestFiles.ReferenceRows("summary.csv").ToDictionary(row => (row[0], row[1], TestFiles.Number(row[2])), row => TestFiles.Number(row[3]));
        var runs = (
            from asset in json.GetProperty("assets").EnumerateArray()
            from entry in asset.GetProperty("entries").EnumerateArray()
            where entry.GetProperty("name").GetString() != "Constant 0.51"
            from cost in new[] { 0, 0.001 }
            let policy = entry.GetProperty("policy").GetString()
            let run = entry.GetProperty(cost > 0 ? "withCost" : "withoutCost")
            select (
                Policy: policy,
                Cost: cost,
                Error: run.GetProperty("totalReturn").GetDouble() - reference[(asset.GetProperty("asset").GetString(), policy, policy == "hold" ? 0 : cost)],
                Matches: run.GetProperty("matches").GetProperty("totalReturn").GetBoolean())).ToList();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(runs.Select(run => run.Error), Has.Exactly(2 * (6 + 3 * 3)).Items.And.All.EqualTo(0).Within(1e-6));
            Assert.That(runs.Where(run => run.Cost == 0 && run.Matches).Select(run => run.Policy), Has.Exactly(8).Items.And.All.AnyOf("hold", "constant"));
            Assert.That(json.GetProperty("warnings").EnumerateArray(), Is.Empty);
            Assert.That(json.GetProperty("findings")[1].GetString(), Does.EndWith("BTC-USD, TSLA, ETH-USD, but not for AAPL."));
        }
    }

    [Test]
    public void OtherPrices_GiveTheirOwnFiguresAndAWarning()
    {
        using var folder = new TempFolder();
        var prices = StudyFiles.WritePaperFolder(folder);

        var json = Tool.Json("paper", prices, "--solvers", "global", "--out", folder["out"]);

        var run = json.GetProperty("assets")[1].GetProperty("entries")[0].GetProperty("withCost");
        var expected = Return(
            Tool.Json("backtest", folder["prices/TSLA.csv"], "--preset", "TSLA", "--cost", "0.001", "--from", "2019-12-31", "--capital", "100"));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(
                (Return(run), Return(run.GetProperty("paper")), Return(run.GetProperty("difference"))),
                Is.EqualTo((expected, 1.7403, expected - 1.7403)));
            Assert.That(json.GetProperty("warnings").EnumerateArray().Count(warning => warning.GetString().Contains("aren't quite its prices")), Is.EqualTo(4));
            Assert.That(
                File.ReadLines(folder["out/paper.csv"]),
                Has.One.StartsWith(FormattableString.Invariant($"TSLA,smpc,global,,0.001,totalReturn,{expected},1.7403,")));
        }
    }

    [Test]
    public void ShortFile_IsRunAndCalledIncomparable()
    {
        using var folder = new TempFolder();
        var prices = StudyFiles.WritePaperFolder(folder);
        File.Delete(folder["prices/BTC-USD.csv"]);
        folder.Write("prices/btc-usd.CSV", StudyFiles.Daily(RandomWalk.Closes(seed: 1, 22)));

        var run = Tool.Run("paper", prices);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Error, Does.Contain("BTC-USD covers 2021-01-01 to 2021-01-22"));
            Assert.That(run.Output, Does.Contain("Table 1, BTC-USD").And.Contain("Table 2, AAPL").And.Contain("SMPC, basin-hopping").And.Contain("129.26"));
        }
    }

    [Test]
    public void MissingFiles_AreAllNamed()
    {
        using var folder = new TempFolder();
        var prices = StudyFiles.WritePaperFolder(folder);
        File.Delete(folder["prices/TSLA.csv"]);
        File.Delete(folder["prices/AAPL.csv"]);

        Tool.AssertRefuses("lacks TSLA.csv, AAPL.csv", "paper", prices);
        Tool.AssertRefuses("There is no folder", "paper", folder["nowhere"]);
    }

    [Test]
    public void FileOutsideThePeriod_IsRefused()
    {
        using var folder = new TempFolder();
        var prices = StudyFiles.WritePaperFolder(folder);
        folder.Write("prices/AAPL.csv", StudyFiles.Csv([1, 2, 3], new DateTime(2010, 1, 1), TimeSpan.FromDays(1)));

        Tool.AssertRefuses("AAPL has 0 close(s)", "paper", prices);
    }

    private static double Return(JsonElement run) => run.GetProperty("totalReturn").GetDouble();
}

using System.Net;
using System.Text.Json;
using DlpSmpcCli;

namespace Cli.Tests;

public class StressCommandTests
{
    private static readonly string[] Quick = ["stress", "--from", "2019-01-02", "--start-spread", "5", "--paths", "10"];

    [Test]
    public void Bitcoin_HangsOnItsStartDate()
    {
        var json = Bitcoin();

        var starts = json.GetProperty("startDates");
        using (Assert.EnterMultipleScope())
        {
            Assert.That((Count(starts, "runs"), Count(starts, "losing")), Is.EqualTo((121, 51)));
            Assert.That(starts.GetProperty("minReturn").GetDouble(), Is.EqualTo(-0.186).Within(0.0005));
            Assert.That(starts.GetProperty("maxReturn").GetDouble(), Is.EqualTo(1.313).Within(0.0005));
            Assert.That(json.GetProperty("verdict")[0].GetString(), Does.StartWith("Don't count on this run's +120.1%: it depends on the start date"));
        }
    }

    [Test]
    public void BitcoinInTranches_LosesFromNoStartDate()
    {
        var starts = Bitcoin("--tranches", "8", "--resplit-every", "240").GetProperty("startDates");

        Assert.That((Count(starts, "runs"), Count(starts, "losing"), Count(starts, "idle")), Is.EqualTo((121, 0, 0)));
    }

    [Test]
    public void EachRunInTheJson_CanBeRepeatedAsABacktest([Values("parameters", "costs")] string group)
    {
        var outcome = Tool.Json(Quick).GetProperty(group).GetProperty("outcomes")[1];
        var changes = outcome.GetProperty("changes").EnumerateObject().SelectMany(change => new[] { "--" + change.Name, change.Value.GetString() });

        var backtest = Tool.Json(["backtest", "--from", "2019-01-02", .. changes]);

        Assert.That(outcome.GetProperty("totalReturn").GetDouble(), Is.EqualTo(backtest.GetProperty("totalReturn").GetDouble()));
    }

    [Test]
    public void Text_HasTheTablesAndTheVerdict()
    {
        var sentences = Tool.Json(Quick).GetProperty("verdict").EnumerateArray().Select(sentence => sentence.GetString());

        var run = Tool.Run(Quick);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Output, Does.Match(@"\| Start dates +\| +11 \|").And.Contain("| fee 0.001 ").And.Contain("| One bar late"));
            Assert.That(run.Output.ReplaceLineEndings("\n").Split('\n'), Is.SupersetOf(sentences));
            Assert.That(run.Error, Is.Empty);
        }
    }

    [Test]
    public void DefaultFrom_WarnsAndNamesADateWithRoom()
    {
        var run = Tool.Run("stress", "--to", "2001-12-31", "--paths", "0");
        var starts = Tool.Json("stress", "--from", "2000-04-25", "--to", "2001-12-31", "--paths", "0").GetProperty("startDates");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Error, Does.Contain("too few to start 60 bars earlier. --from 2000-04-25"));
            Assert.That((Count(starts, "runs"), Count(starts, "distinct")), Is.EqualTo((121, 121)));
        }
    }

    [Test]
    public void TwoCloses_GiveAVerdictAndNoRatios()
    {
        using var folder = new TempFolder();

        var json = Tool.Json("stress", "--to", "2000-01-04", "--out", folder.Root);

        Assert.That(
            (json.GetProperty("rating").GetString(), json.GetProperty("startDates").GetProperty("medianSharpe").ValueKind),
            Is.EqualTo(("idle", JsonValueKind.Null)));
    }

    [Test]
    public void Report_HasTheVerdictAndFansThatEndAtTheFigures()
    {
        using var folder = new TempFolder();

        var json = Tool.Json([.. Quick, "--out", folder.Root]);

        var page = File.ReadAllText(folder["report.html"]);
        var fans = page.Split("<script type=\"application/json\">").Skip(1)
            .Select(text => JsonSerializer.Deserialize<JsonElement>(text[..text.IndexOf("</script>", StringComparison.Ordinal)])[0].GetProperty("series"))
            .Select(chart => chart.EnumerateArray().Where(series => series.GetProperty("name").GetString() is "Median" or "All runs"));
        string[] groups = ["startDates", "bootstrap"], keys = ["medianReturn", "minReturn", "maxReturn"];
        using (Assert.EnterMultipleScope())
        {
            Assert.That(page, Does.Contain(WebUtility.HtmlEncode(json.GetProperty("verdict")[0].GetString())));
            Assert.That(
                fans.SelectMany(fan => fan).Select(series => series.GetProperty("y").EnumerateArray().Last().GetDouble()),
                Is.EqualTo(groups.SelectMany(group => keys.Select(key => json.GetProperty(group).GetProperty(key).GetDouble()))).Within(1e-7));
            Assert.That(File.ReadLines(folder["path.csv"]).ElementAt(1), Does.StartWith("2019-01-02,50,50,"));
        }
    }

    [Test]
    public void UnwritableFolder_StillPrintsTheResult()
    {
        using var folder = new TempFolder();

        var run = Tool.Run([.. Quick, "--out", folder.Write("file", "")]);

        Assert.That((run.ExitCode, run.Output.Contains("Start dates", StringComparison.Ordinal)), Is.EqualTo((2, true)), run.Error);
    }

    [Test]
    public void Interrupt_ExitsWithNoResult()
    {
        using var folder = new TempFolder();
        using var output = new StringWriter();

        var exitCode = App.Run([.. Quick, "--out", folder["out"]], new Terminal(output, TextWriter.Null) { Cancellation = new CancellationToken(true) });

        Assert.That((exitCode, output.ToString(), Directory.Exists(folder["out"])), Is.EqualTo((130, "", false)));
    }

    [TestCase("--start-spread", "-1")]
    [TestCase("--start-spread", "5001")]
    [TestCase("--start-step", "0")]
    [TestCase("--start-step", "61")]
    [TestCase("--paths", "10001")]
    [TestCase("--paths", "1.5")]
    [TestCase("--block", "0")]
    [TestCase("--block", "3000")]
    [TestCase("--seed", "-1")]
    [TestCase("--threads", "0")]
    [TestCase("--out", " ")]
    public void BadFlag_IsRefusedByName(string flag, string value) => Tool.AssertRefuses(flag[2..] + " must", "stress", flag, value);

    private static int Count(JsonElement group, string key) => group.GetProperty(key).GetInt32();

    private static JsonElement Bitcoin(params string[] flags) =>
        Tool.Json(["stress", TestFiles.Prices("paper/BTC-USD.csv"), "--from", "2019-12-31", "--to", "2025-12-30", "--paths", "0", .. flags]);
}

using System.Text.Json;

namespace Cli.Tests;

public class BacktestCommandTests
{
    [Test]
    [SetCulture("de-DE")]
    public void Backtest_OnThePapersBitcoin_GivesTheReferenceFiguresAndTheStartDateRange()
    {
        var result = Tool.Json("backtest", TestFiles.Prices("paper/BTC-USD.csv"), "--from", "2019-12-31", "--to", "2025-12-30", "--gamma", "0.1");

        string[] keys = ["totalReturn", "sharpe", "maxDrawdown", "sortino"];
        var expected = TestFiles.ReferenceRows("summary.csv").First(row => row[1] == "smpc")[3..].Select(TestFiles.Number);
        Assert.That(keys.Select(key => result.GetProperty(key).GetDouble()), Is.EqualTo(expected).Within(1e-6));
        Assert.That(result.GetProperty("startDates").GetProperty("losing").GetInt32(), Is.EqualTo(51));
    }

    [Test]
    [SetCulture("de-DE")]
    public void Backtest_Out_WritesThePathThatTheFiguresComeFrom()
    {
        using var folder = new TempFolder();

        var result = Tool.Json("backtest", "--from", "2019-01-02", "--capital", "500", "--fee", "0.001", "--out", folder["new/out"]);

        var lines = File.ReadAllLines(folder["new/out/path.csv"]);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(lines[0], Is.EqualTo("date,long,short,weight,exposure,equity"));
            Assert.That(lines[1], Does.StartWith("2019-01-02,50,50,").And.EndWith(",0,500"));
            Assert.That(TestFiles.Number(lines[^1].Split(',')[5]) / 500 - 1, Is.EqualTo(result.GetProperty("totalReturn").GetDouble()));
            Assert.That(Directory.GetFiles(folder["new/out"]).Select(Path.GetFileName), Is.EquivalentTo(new[] { "path.csv", "report.html" }));
        }
    }

    [Test]
    public void Backtest_Text_NamesTheColumnAndTheStartDateRange() =>
        Assert.That(Tool.Run("backtest", "--from", "2018-01-01").Output, Does.Contain("sp500 (close), 2018-01-02 to 2020-04-17").And.Contain("of 121 runs"));

    [Test]
    public void Backtest_FlatPrices_HaveNullRatios()
    {
        using var folder = new TempFolder();
        var file = folder.Write("flat.csv", "Date,Close\n" + string.Concat(Enumerable.Range(1, 31).Select(day => $"2024-01-{day:00},5\n")));

        var result = Tool.Json("backtest", file, "--out", folder.Root);

        Assert.That((result.GetProperty("totalReturn").GetDouble(), result.GetProperty("sharpe").ValueKind), Is.EqualTo((0.0, JsonValueKind.Null)));
    }

    [Test]
    public void Backtest_SeveralFiles_ShareOneAccount()
    {
        using var folder = new TempFolder();
        string[] period = ["--from", "2015-01-01", "--fee", "0.001"];

        var both = Tool.Json(["backtest", TestFiles.Sample, TestFiles.Sample, "--shares", "0.25,0.75", "--out", folder.Root, .. period]);

        Assert.That(both.GetProperty("totalReturn").GetDouble(), Is.EqualTo(Tool.Json(["backtest", .. period]).GetProperty("totalReturn").GetDouble()).Within(1e-12));
        Assert.That(File.ReadLines(folder["path.csv"]).First(), Is.EqualTo("date,equity,exposure1,exposure2"));
    }

    [Test]
    public void Backtest_OutIsAFile()
    {
        using var folder = new TempFolder();
        Tool.AssertRefuses("Can't write", "backtest", "--from", "2020-01-01", "--out", folder.Write("taken", "mine"));
        Assert.That(File.ReadAllText(folder["taken"]), Is.EqualTo("mine"));
    }

    [Test]
    public void Backtest_OutWouldReplaceItsInput()
    {
        using var folder = new TempFolder();
        Tool.AssertRefuses("the file being read", "backtest", folder.Write("path.csv", "date,close\n2024-01-01,1\n2024-01-02,2\n"), "--out", folder.Root);
    }

    [TestCase("gamma must be a number", "--gamma 0,5")]
    [TestCase("horizon must be from 1 to 1000", "--horizon 0")]
    [TestCase("fee must be from 0 to 0.1", "--fee -0.1")]
    [TestCase("capital must be above 0", "--capital 0")]
    [TestCase("policy must be one of", "--policy best")]
    [TestCase("solver must be one of", "--solver best")]
    [TestCase("--engine must be one of ideal, lean", "--engine docker")]
    [TestCase("--from must be a date", "--from 01/02/2020")]
    [TestCase("is after to", "--from 2015-01-01 --to 2014-01-01")]
    [TestCase("Too little history", "--from 2030-01-01")]
    [TestCase("number of shares", "--shares 0.5,0.5")]
    [TestCase("nowhere.csv", "nowhere.csv")]
    public void Backtest_BadInput(string cause, string flags) => Tool.AssertRefuses(cause, ["backtest", .. flags.Split(' ')]);
}

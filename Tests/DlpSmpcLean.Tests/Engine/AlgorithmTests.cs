using System.Text.Json;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>The shipped algorithm on price files and on LEAN's own data.</summary>
[Category("Engine")]
public class AlgorithmTests
{
    [Test]
    public void Defaults_RunTheSampleUnderOurLeanJson()
    {
        using var lab = new Lab();
        lab.WriteData("prices/sp500.csv", File.ReadAllText(TestFiles.Sample));
        var config = JsonSerializer.Deserialize<Dictionary<string, object>>(File.ReadAllText(Path.Combine(TestFiles.Root, "lean.json")));
        config.Remove("data-folder");
        config["environment"] = "backtesting";

        var run = lab.Run("", "DlpSmpcAlgorithm", config);

        using var results = JsonDocument.Parse(File.ReadAllText(lab.Folder["results/run.json"]));
        var charts = results.RootElement.GetProperty("charts");
        var series = new[] { "Sub-portfolios", "Model book", "Policy" }
            .SelectMany(name => charts.GetProperty(name).GetProperty("series").EnumerateObject()).ToArray();
        using (Assert.EnterMultipleScope())
        {
            AssertAgrees(run, Simulator.Run(PriceFile.Read(TestFiles.Sample).Series, new SimulationSettings()));
            Assert.That(series.Select(one => one.Name), Is.EquivalentTo(new[] { "Long", "Short", "Long sleeve", "Short sleeve", "Weight", "Exposure" }));
            Assert.That(series.Select(one => one.Value.GetProperty("values").GetArrayLength()), Is.All.InRange(2000, 4000), "the cloud's limit");
            Assert.That(run.Results.RuntimeStatistics.Keys, Is.SupersetOf(new[] { "Weight", "Exposure", "Long sleeve", "Short sleeve", "Gap to target" }));
        }
    }

    [Test]
    public void YahooFileInTheObjectStore_IsTradedOnItsAdjustedClose()
    {
        var file = TestFiles.Prices("paper/AAPL.csv");
        using var lab = new Lab();
        lab.Folder.Write("storage/prices/aapl-yahoo.csv", File.ReadAllText(file));

        var run = lab.Run("asset=AAPL-Yahoo preset=AAPL from=2019-12-31 to=2025-12-30", "DlpSmpcAlgorithm");

        var settings =
            new SimulationSettings { Controller = SettingsText.Preset("AAPL"), From = new DateTime(2019, 12, 31), To = new DateTime(2025, 12, 30) };
        AssertAgrees(run, Simulator.Run(PriceFile.Read(file).Series, settings));
    }

    [Test]
    public void BorrowRate_IsChargedOnTheShortByCalendarTime()
    {
        using var lab = new Lab();
        lab.WriteData("prices/flat.csv", "date,close\n2021-01-01,50\n2021-01-04,50\n2021-01-05,50\n");

        var run = lab.Run("asset=flat policy=constant weight=1 alpha=0 max-exposure=0.5 borrow-rate=0.365", "DlpSmpcAlgorithm");

        // 0.1% a day on half of the equity: three days, then one.
        Assert.That(run.Path.Select(row => row.Equity), Is.EqualTo(new[] { 100_000, 99_850, 99_850 * 0.9995 }).Within(1e-6));
    }

    [Test]
    public void LeanBitcoin_IsPinned()
    {
        const string zip = "crypto/coinbase/daily/btcusd_trade.zip";
        Lab.RequireSample(zip);
        using var lab = new Lab();

        var run = lab.Run("asset=BTCUSD asset-type=crypto from=2016-01-01 to=2018-08-12");

        run.AssertClean();
        var prices = PriceFile.Read(Path.Combine(Lab.Install.Data, zip)).Series;
        var ideal = Simulator.Run(prices, new SimulationSettings { From = new DateTime(2016, 1, 1), To = new DateTime(2018, 8, 12) });
        using (Assert.EnterMultipleScope())
        {
            Assert.That((run.Path.Length, run.Results.Orders, run.Results.Statistics["End Equity"]), Is.EqualTo((955, 654, "277685.01")));
            Assert.That(run.Path.Select(row => row.Weight), Is.EqualTo(ideal.Path.ToArray().Select(point => point.Weight)).Within(1e-9));
        }
    }

    [TestCase("asset=SPY asset-type=equity resolution=hour from=2020-03-23 to=2020-06-30 account=cash long-only=true alpha=0.99 gamma=0.001", 490)]
    [TestCase("asset=BTCUSD asset-type=crypto resolution=minute from=2018-04-05T06:00 to=2018-04-05T18:00 alpha=0.2", 721)]
    public void IntradayBars_AreTheStrategysOwnPeriod(string parameters, int closes)
    {
        Lab.RequireSample("equity/usa/hour/spy.zip", "crypto/coinbase/minute/btcusd/20180405_trade.zip");
        using var lab = new Lab();

        var run = lab.Run(parameters);

        // The engine runs whole days, of which from and to take a part.
        var isCrypto = parameters.Contains("crypto", StringComparison.Ordinal);
        var bars = isCrypto ? [.. run.Bars.Where(bar => bar.End >= run.Path[0].Time && bar.End <= run.Path[^1].Time)] : run.TradedBars;
        var grown = run.Path.Zip(bars, bars.Skip(1))
            .Select(step => step.First.Book.LongSleeve * (1 + step.First.Weight * (step.Third.Close / step.Second.Close - 1)));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Path, Has.Length.EqualTo(closes));
            Assert.That(run.Path[0].IsReady, "history filled the window");
            Assert.That(run.Path.Skip(1).Select(row => row.Book.LongSleeve), Is.EqualTo(grown).Within(1e-9));
            Assert.That((run.Results.InvalidOrders, run.Results.MarginCalls), Is.EqualTo((0, 0)));
            Assert.That(run.Results.Orders, Is.GreaterThan(30));

            // A cash account's sale takes days to settle, and until then it may hold less than its target.
            Assert.That((run with { Bars = bars }).Misses().Count(miss => miss > 0), isCrypto ? Is.Zero : Is.InRange(1, closes / 2));
        }
    }

    [TestCase("gama=0.2", "Unknown parameter \"gama\"")]
    [TestCase("asset=nowhere", "dlpsmpc data import")]
    [TestCase("asset=BTCUSD asset-type=crypto brokerage=coinbase", "can't short BTCUSD")]
    [TestCase("asset=BTCUSD asset-type=crypto-future brokerage=binance-futures", "margined in the coin")]
    [TestCase("asset=BTCUSD asset-type=crypto from=2016-01-01 inception=2014-12-05", "Too little history")]
    [TestCase("asset=ETHUSD asset-type=crypto from=2016-01-01 to=2016-02-01", "LEAN had no bars of ETHUSD")]
    public void WhatCannotWork_StopsWithTheReason(string parameters, string reason)
    {
        using var lab = new Lab();

        Assert.That(lab.Fail(parameters), Does.Contain(reason));
    }

    private static void AssertAgrees(Outcome run, Simulation ideal)
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Path.Select(row => row.Time), Is.EqualTo(ideal.Times.ToArray()));
            Assert.That(run.Path.Select(row => row.Equity), Is.EqualTo(ideal.Path.ToArray().Select(point => point.Equity)).Within(1e-7).Percent);
        }
    }

    [Test]
    public void DrawdownStop_ClosesAPositionThatIsWorthLessThanMinOrder()
    {
        using var lab = new Lab();
        lab.WriteData("prices/fall.csv", "date,close\n2021-01-04,100\n2021-01-05,50\n2021-01-06,25\n2021-01-07,10\n");

        var outcome = lab.Run("asset=fall alpha=1 policy=constant weight=0.1 max-drawdown=0.02 min-order=9000");

        Assert.That(outcome.Path.Select(row => row.Equity), Is.EqualTo(new[] { 100_000, 95_000, 95_000, 95_000 }).Within(1e-6));
    }
}

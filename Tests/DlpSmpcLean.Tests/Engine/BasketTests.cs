using System.Text.Json;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>The portfolio construction model on LEAN's own data. <see cref="RunnerTests"/> has it on price files.</summary>
[Category("Engine")]
public class BasketTests
{
    private const string Shipped = "DlpSmpcBasketAlgorithm";

    private static readonly string[] Zips = ["equity/usa/daily/aapl.zip", "equity/usa/daily/spy.zip", "crypto/coinbase/daily/btcusd_trade.zip"];

    [Test]
    public void Defaults_RunTheSample()
    {
        using var lab = new Lab();
        lab.WriteData("prices/sp500.csv", string.Join('\n', File.ReadLines(TestFiles.Sample).Take(500)));

        var run = lab.Run("", Shipped);

        var ideal = Simulator.Run(PriceFile.Read(lab.Folder["data/prices/sp500.csv"]).Series, new SimulationSettings());
        Assert.That(run.Path.Select(row => row.Equity), Is.EqualTo(ideal.Path.ToArray().Select(point => point.Equity)).Within(1e-7).Percent);
    }

    [Test]
    public void EquitiesAndBitcoin_HoldTheirTargetsUnderTheCap()
    {
        Lab.RequireSample(Zips);
        using var lab = new Lab();
        const string options = "gamma=0.001 resplit-every=120";

        // LEAN's BTCUSD quotes have a hole in February 2018, during which nothing fills.
        var run = lab.Run(
            $"assets=AAPL,SPY,BTCUSD asset-type=equity,equity,crypto shares=0.4,0.4,0.2 max-gross=0.15 cash=1e7 from=2016-01-01 to=2018-01-31 {options}",
            nameof(AuditedBasketAlgorithm));

        AssertClean(run);
        var positions = Journal.Read<PositionEntry>(lab.Folder.Root);
        var gross = positions.GroupBy(entry => entry.Time, (_, all) => all.Sum(entry => Math.Abs(entry.Held) * entry.Price / entry.Equity)).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(gross.Max(), Is.InRange(0.149, 0.18), "the cap binds, and only a day's move takes the account past it");
            foreach (var (asset, ticker) in "AAPL SPY BTCUSD".Split(' ').Index())
            {
                var rows = run.Path.Where(row => row.Asset == asset).ToArray();
                AssertFollowsSimulator(rows, Zips[asset], options, new DateTime(2016, 1, 1), new DateTime(2018, 1, 31));
                Assert.That(WorstMiss(rows, positions, ticker), Is.LessThan(0.0011), $"{ticker} is within the band and a lot");
                Assert.That(rows.Select(row => row.Target), Has.Some.LessThan(-0.01).And.Some.GreaterThan(0.01));
            }
        }
    }

    [Test]
    public void RestartsOnRawPrices_KeepEveryBook()
    {
        Lab.RequireSample(Zips[..2]);
        using var lab = new Lab();
        const string options = "preset=AAPL tranches=2 resplit-every=60 forecaster=ewma relative-risk=true";

        // It is down over Apple's split of 9 June, and over its dividends of February and August.
        var run = lab.Run(
            $"assets=AAPL,SPY asset-type=equity brokerage=interactive-brokers raw-prices=true band=0 cash=1e8 from=2014-01-02 to=2014-12-31 {options}",
            nameof(RestartingBasketAlgorithm));

        AssertClean(run);
        using (Assert.EnterMultipleScope())
        {
            foreach (var (asset, ticker) in "AAPL SPY".Split(' ').Index())
            {
                var file = Directory.GetFiles(Directory.GetDirectories(lab.Folder["storage/dlpsmpc/paper"], ticker + "*").Single()).Single();
                var state = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(file)).GetProperty("state");
                var ideal = Simulate(Zips[asset], options, new DateTime(2014, 1, 2), new DateTime(2014, 12, 31));
                var orders = run.Orders.Where(order => order.Ticker == ticker).ToArray();
                Assert.That(state.GetProperty("bars").GetInt32(), Is.EqualTo(252));
                Assert.That(state.GetProperty("tranches").EnumerateArray().Average(tranche => tranche.GetProperty("long").GetDouble()),
                    Is.EqualTo(ideal.Path[^1].Book.LongSleeve).Within(1e-7).And.Not.EqualTo(50).Within(0.01));
                Assert.That(orders.Select(order => order.Tag[..10]), Is.Unique.And.Some.EqualTo("2014-06-12").And.None.EqualTo("2014-06-09"));
            }
        }
    }

    [Test]
    public void InAUsersAlgorithm_ItIgnoresInsights_YieldsToRisk_AndSurvivesASplitARejectionAndARemoval()
    {
        Lab.RequireSample([.. Zips[..2], "equity/usa/daily/ibm.zip", "equity/usa/hour/bac.zip"]);
        using var lab = new Lab();
        const string options = "policy=constant weight=0.9 alpha=0.9";

        var run = lab.Run($"{options} band=0", nameof(OwnBasketAlgorithm));

        var positions = Journal.Read<PositionEntry>(lab.Folder.Root);
        double[] Exposures(string ticker, DateTime from, DateTime to) =>
            [.. positions.Where(entry => entry.Ticker == ticker && entry.Time >= from && entry.Time < to)
                .Select(entry => entry.Held * entry.Price / entry.Equity)];
        using (Assert.EnterMultipleScope())
        {
            AssertFollowsSimulator([.. run.Path.Where(row => row.Asset == 0)], Zips[0], options, new DateTime(2014, 1, 2), new DateTime(2014, 6, 30));
            Assert.That(run.Log, Does.Contain("ignores insights").And.Contain("was rejected").And.Contain("IBM: It has left the universe"));
            Assert.That(run.Orders.Select(order => order.Ticker), Has.None.EqualTo("BAC"));

            // Apple fell 8% on 28 January. The risk model closed it, and the next close bought it again.
            Assert.That(Exposures("AAPL", new DateTime(2014, 1, 29), new DateTime(2014, 1, 31)), Has.Some.Zero);
            Assert.That(Exposures("AAPL", new DateTime(2014, 6, 2), new DateTime(2014, 6, 30)), Is.Not.Empty.And.All.InRange(0.24, 0.27), "over the split");
            Assert.That(run.Orders.Where(order => order.Ticker == "SPY").Select(order => order.Tag[..10]), Is.Unique, "a rejected order isn't sent again");
            Assert.That((run.Results.InvalidOrders, run.Results.RuntimeStatistics["Rejected orders"]), Is.EqualTo((1, "2")));
            Assert.That(run.Log, Does.Contain("SPY: LEAN placed no order"));
            Assert.That(Exposures("IBM", OwnBasketAlgorithm.Removed.AddDays(-3), OwnBasketAlgorithm.Removed), Is.Not.Empty.And.All.GreaterThan(0.2));
            Assert.That(Exposures("IBM", OwnBasketAlgorithm.Removed.AddDays(3), DateTime.MaxValue), Is.Not.Empty.And.All.Zero);
        }
    }

    [TestCase("alpha=0.5")]
    [TestCase("alpha=0.99 account=cash long-only=true")]
    public void FeesInTheCoinAndABadPrint_GiveNoInvalidOrder(string options)
    {
        using var lab = new Lab();
        const int badPrint = 100;
        lab.WriteCrypto("crypto/binance", "btcusdt", RandomWalk.Closes(3, 200, 0.005).Select((close, day) => close * (day == badPrint ? 3000 : 300)));
        lab.WriteCrypto("crypto/binance", "ethusdt", RandomWalk.Closes(4, 200).Select(close => close * 20));

        // This one stops early, and the others trade on.
        lab.WriteCrypto("crypto/binance", "ltcusdt", RandomWalk.Closes(5, 150));

        var run = lab.Run(
            $"assets=BTCUSDT,ETHUSDT,LTCUSDT shares=0.49,0.49,0.02 asset-type=crypto brokerage=binance from=2021-01-11 to=2021-07-15 " +
            $"gamma=0.00001 horizon=3 window=4 {options}",
            nameof(AuditedBasketAlgorithm));

        AssertClean(run);
        var positions = Journal.Read<PositionEntry>(lab.Folder.Root);
        var badDay = Lab.CryptoStart.AddDays(badPrint + 1);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(positions.Single(entry => entry.Time == badDay && entry.Ticker == "BTCUSDT").Held, Is.Not.Zero);
            Assert.That(run.Orders.Select(order => order.Sent), Has.None.EqualTo(badDay).And.Some.EqualTo(badDay.AddDays(1)));
            Assert.That(run.Orders.Select(order => order.Ticker + order.Tag), Is.Unique, "one order for each target");
            Assert.That(run.Log, Does.Contain("BTCUSDT: No order for any asset"));
            Assert.That(positions.Min(entry => entry.Held), run.Limits.LongOnly ? Is.Zero : Is.Negative);
        }
    }

    [Test]
    public void DrawdownStop_ClosesEveryAsset_AndStaysTrippedAcrossRestarts()
    {
        Lab.RequireSample(Zips[..2]);
        using var lab = new Lab();

        var run = lab.Run("assets=AAPL,SPY asset-type=equity policy=hold max-drawdown=0.05 from=2014-01-02 to=2014-05-30", nameof(RestartingBasketAlgorithm));

        var positions = Journal.Read<PositionEntry>(lab.Folder.Root);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(positions.Where(entry => entry.Time.Date == new DateTime(2014, 1, 7)).Select(entry => entry.Held), Is.Not.Empty.And.All.Positive);
            Assert.That(positions.Where(entry => entry.Time.Month > 1).Select(entry => entry.Held), Is.Not.Empty.And.All.Zero);
            Assert.That(run.Log, Does.Contain("stop has tripped").And.Contain("still tripped"));
        }
    }

    [TestCase("assets=BTCUSD,ETHUSD asset-type=crypto brokerage=coinbase", "can't short BTCUSD")]
    [TestCase("assets=AAPL,SPY asset-type=equity brokerage=alpaca", "refuses some of the on-open orders")]
    [TestCase("assets=AAPL,BTCEUR asset-type=equity,crypto", "quoted in one currency")]
    public void WhatCannotWork_StopsWithTheReason(string parameters, string reason)
    {
        using var lab = new Lab();

        Assert.That(lab.Fail(parameters, Shipped), Does.Contain(reason));
    }

    private static Simulation Simulate(string zip, string options, DateTime from, DateTime to) => Simulator.Run(
        PriceFile.Read(Path.Combine(Lab.Install.Data, zip)).Series, new SimulationSettings { Controller = EveryOption.Parse(options), From = from, To = to });

    private static void AssertFollowsSimulator(LeanPathRow[] rows, string zip, string options, DateTime from, DateTime to) => Assert.That(
        rows.Select(row => row.Exposure), Is.EqualTo(Simulate(zip, options, from, to).Path.ToArray().Select(point => point.Exposure)).Within(1e-7), zip);

    private static void AssertClean(Outcome run) => Assert.That(
        (run.Results.InvalidOrders, run.Results.MarginCalls, run.Results.RuntimeStatistics["Rejected orders"], run.Results.Orders > 100),
        Is.EqualTo((0, 0, "0", true)));

    /// <summary>How far the position that met an asset's next close ever is from the close's target, as a fraction of equity at that close.</summary>
    private static double WorstMiss(LeanPathRow[] rows, PositionEntry[] positions, string ticker)
    {
        // A daily bar ends at 16:00 in New York, or at the next midnight in UTC.
        var closes = positions.Where(entry => entry.Ticker == ticker && (ticker == "BTCUSD" ? entry.Time.Hour == 0 : entry.Time.Hour > 16))
            .ToDictionary(entry => entry.Time.AddTicks(-1).Date);
        return rows.Zip(rows.Skip(1), (row, next) => Math.Abs(closes[next.Time].Held * closes[row.Time].Price / row.Equity - row.Target)).Max();
    }
}

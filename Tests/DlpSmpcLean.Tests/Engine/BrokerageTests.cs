using System.Globalization;
using static DlpSmpcLean.Tests.TroubledAlgorithm;

namespace DlpSmpcLean.Tests;

/// <summary>Orders under LEAN's brokerage models.</summary>
[Category("Engine")]
public class BrokerageTests
{
    /// <summary>Swings between no position and nearly all of the equity, on both sides.</summary>
    private const string Bold = "from=2021-01-11 to=2021-10-27 gamma=0.00001 horizon=3 window=4 resplit-every=70";

    /// <summary>300 days that trend up and down in turn.</summary>
    private static readonly double[] Swings =
        [.. RandomWalk.Closes(3, 300, 0, 0.04).Select((close, day) => 300 * close * Math.Exp(-1.5 * Math.Cos((day - 10) * Math.PI / 70)))];

    [TestCase("binance", "BTCUSDT", "crypto/binance", "")]
    [TestCase("bitfinex", "BTCUSD", "crypto/bitfinex", "")]
    [TestCase("kraken", "BTCUSD", "crypto/kraken", "")]
    [TestCase("coinbase", "BTCUSD", "crypto/coinbase", "long-only=true alpha=0.9")]
    [TestCase("binance", "BTCUSDT", "crypto/binance", "long-only=true alpha=0.9 account=cash")]
    [TestCase("alpaca", "BTCUSD", "crypto/coinbase", "long-only=true alpha=0.9")]
    [TestCase("binance-futures", "BTCUSDT", "cryptofuture/binance", "")]
    [TestCase("bybit", "BTCUSDT", "cryptofuture/bybit", "")]
    public void Crypto_HoldsTheTarget(string brokerage, string ticker, string folder, string more)
    {
        using var lab = new Lab();
        var isFuture = folder.StartsWith("cryptofuture", StringComparison.Ordinal);
        lab.WriteCrypto(folder, ticker.ToLowerInvariant(), Swings);
        lab.WriteData($"{folder}/margin_interest/btcusdt.csv", "20210112 00:00:00,0.0001\n");

        var run = lab.Run($"{Bold} brokerage={brokerage} asset={ticker} asset-type={(isFuture ? "crypto-future" : "crypto")} {more}");

        run.AssertClean();
        var bars = run.TradedBars;
        var held = bars.Zip(bars.Skip(1), (bar, next) => next.Held * bar.Price / bar.Equity).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(held.Max(), Is.GreaterThan(0.85));
            Assert.That(held.Min(), run.Limits.LongOnly ? Is.GreaterThanOrEqualTo(0) : Is.LessThan(-0.85));
            Assert.That(held.Where((_, i) => run.Path[i].Exposure == 0), Is.Not.Empty.And.All.InRange(0, 1e-5), "a target of 0 leaves no short behind");
            Assert.That(run.Path[^1].Fees, Is.Positive);
        }
    }

    [TestCase("interactive-brokers", false)]
    [TestCase("alpaca", true)]
    public void EquityAtTheNextOpen_FlipsAsTheBrokerageNeeds(string brokerage, bool inTwoOrders)
    {
        Lab.RequireSample("equity/usa/daily/aapl.zip");
        using var lab = new Lab();

        var run = lab.Run($"asset=AAPL asset-type=equity brokerage={brokerage} from=2008-01-02 to=2009-06-30 policy=constant weight=1 resplit-every=40");

        run.AssertClean();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Bars.Zip(run.Bars.Skip(1)).Count(pair => pair.First.Held * pair.Second.Held < 0), Is.GreaterThan(10), "flips within a day");
            Assert.That(run.Orders.Any(CrossesZero), Is.EqualTo(!inTwoOrders));
        }
    }

    [Test]
    public void AlpacaBeforeTheClose_ClosesAtOnceAndOpensOnTheClose()
    {
        Lab.RequireSample("equity/usa/minute/spy/20131011_trade.zip");
        using var lab = new Lab();

        var run = lab.Run(
            "asset=SPY asset-type=equity brokerage=alpaca timing=before-close from=2013-10-04 to=2013-10-11 policy=constant weight=1 cash=1e7 band=0");

        var flip = run.Orders.Where(order => order.Sent.Day == 10).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Orders.Select(order => order.Status), Is.All.EqualTo("Filled"));
            Assert.That(flip.Select(order => (order.Type, Math.Sign(order.Held))), Is.EqualTo(new[] { ("Market", 0), ("MarketOnClose", 1) }));
            Assert.That(run.Orders.Any(CrossesZero), Is.False);
        }
    }

    [Test]
    public void AlpacaOnHourlyBars_FlipsOvernightInTwoOrders()
    {
        Lab.RequireSample("equity/usa/hour/spy.zip");
        using var lab = new Lab();

        var run = lab.Run("asset=SPY asset-type=equity brokerage=alpaca resolution=hour from=2020-03-02 to=2020-06-30 " +
            "policy=constant weight=1 resplit-every=10 cash=1e7");

        run.AssertClean();
        var overnight = run.Orders.GroupBy(order => order.Tag).Where(legs => legs.Count() > 1).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Orders.Select(order => order.Status), Is.All.EqualTo("Filled"));
            Assert.That(overnight.Select(legs => string.Join(" ", legs.Select(order => order.Type))), Is.Not.Empty.And.All.EqualTo("MarketOnOpen Limit"));
        }
    }

    [Test]
    public void PartialFillsRejectionsLateBarsAndABadPrint_AreShownAndPutRight()
    {
        using var lab = new Lab();
        var closes = RandomWalk.Closes(4, 120);
        const int badPrint = 55;
        lab.WriteCrypto("crypto/coinbase", "btcusd", closes.Select((close, day) => day == badPrint ? 10 * close : close));

        var run = lab.Run("asset=BTCUSD asset-type=crypto from=2021-01-02 to=2021-04-30 policy=w2 schedule-bars=120 alpha=0.9 band=0.00001",
            nameof(TroubledAlgorithm));

        var badDay = Lab.CryptoStart.AddDays(badPrint + 1);
        var sound = run with { Bars = [.. run.Bars.Where(bar => bar.End != badDay)] };
        var missedOn = sound.Misses().Zip(sound.TradedBars).Where(pair => pair.First > 1e-4).Select(pair => pair.Second.End.Day).Distinct();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(missedOn, Is.EquivalentTo(new[] { HalfFilledAndLeftOpen, HalfFilledAndCancelled, Rejected, Late }));
            Assert.That(run.Bars.Max(bar => bar.OpenOrders), Is.EqualTo(1));
            Assert.That(run.Results.InvalidOrders, Is.EqualTo(4));
            Assert.That(run.Results.RuntimeStatistics["Rejected orders"], Is.EqualTo(run.Results.InvalidOrders.ToString(CultureInfo.InvariantCulture)));
            Assert.That(run.Orders.Where(order => order.Sent.Day == Late || order.Sent == badDay), Is.Empty);
            Assert.That(run.Path.Select(row => row.Time.AddDays(1)), Has.None.EqualTo(badDay));
            Assert.That(run.Log, Does.Contain("was rejected").And.Contain("max-price-age").And.Contain("max-move"));
        }
    }

    [TestCase("", "can't short BTCUSDT")]
    [TestCase("brokerage=binance", "can't short BTCUSDT")]
    [TestCase("brokerage=kraken", "doesn't match the one that LEAN is connected to")]
    public void ConnectedCashAccount_IsNotTakenForAnother(string parameters, string reason)
    {
        using var lab = new Lab();

        Assert.That(lab.Fail($"asset=BTCUSDT asset-type=crypto {parameters}", nameof(ConnectedAlgorithm)), Does.Contain(reason));
    }

    private static bool CrossesZero(OrderEntry order) => (double)order.Held * ((double)order.Held - order.Filled) < 0;
}

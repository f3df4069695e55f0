using DlpSmpc;

namespace DlpSmpcLean.Tests;

[SetCulture("de-DE")]
public class ParameterTests
{
    [Test]
    public void EveryControllerOption_IsAParameter([ValueSource(typeof(EveryOption), nameof(EveryOption.Cases))] string options) =>
        Assert.That(Read(options).Controller, Is.EqualTo(EveryOption.Parse(options)));

    [Test]
    public void Parameters_OverrideDefaults_UnlessBlank()
    {
        var reader = new ParameterReader(EveryOption.Pairs("horizon=10.0 window= to=2020-01-31"), EveryOption.Pairs("horizon=5 window=7"));

        var settings = new TraderSettings(reader, isLive: false);

        Assert.That((settings.Controller.Horizon, settings.Controller.Window, settings.To), Is.EqualTo((10, 7, new DateTime(2020, 2, 1).AddTicks(-1))));
    }

    [TestCase("gamma=0,5", "gamma must be a number")]
    [TestCase("cash=abc", "cash must be a number")]
    [TestCase("fee=0.2", "fee must be from 0 to 0.1")]
    [TestCase("max-exposure=1.5", "max-exposure must be from 0 to 1")]
    [TestCase("from=01/02/2020", "from must be a date")]
    [TestCase("long-only=yes", "true or false")]
    [TestCase("Gamma=0.1", "Unknown parameter \"Gamma\"")]
    [TestCase("asset-type=option", "file, equity, crypto, crypto-future")]
    [TestCase("asset-type=equity", "asset must name")]
    [TestCase("asset=AAPL brokerage=alpaca", "set asset-type")]
    [TestCase("asset=BTCUSD asset-type=crypto timing=before-close", "for equities at daily resolution")]
    [TestCase("asset=BTCUSDT asset-type=crypto-future borrow-rate=0.1", "funding rate")]
    [TestCase("deployment=../x", "deployment may hold only")]
    [TestCase("path-key=prices/sp500.csv", "path-key must be")]
    [TestCase("from=2021-01-01 to=2020-01-01", "from is after to")]
    [TestCase("from=2020-01-01 inception=2021-01-01", "inception is after from")]
    public void BadParameter_IsNamed(string parameters, string message) =>
        Assert.That(() => Read(parameters), Throws.TypeOf<InvalidInputException>().With.Message.Contains(message));

    [TestCase("asset=AAPL", "Unknown parameter \"asset\"")]
    [TestCase("assets=a,,b", "one is blank")]
    [TestCase("assets=a,b,A", "a is among the assets twice")]
    [TestCase("assets=a,b shares=0.5", "one for each asset")]
    [TestCase("assets=a,b shares=0.5,0.6", "The sum of shares")]
    [TestCase("max-gross=0", "max-gross must be above 0")]
    [TestCase("asset-type=equity", "assets must name")]
    [TestCase("assets=AAPL,SPY,BTCUSD asset-type=equity,crypto", "asset-type must have one value, or one for each of the 3")]
    [TestCase("assets=AAPL,SPY asset-type=equity timing=before-close", "before-close is for one asset")]
    public void BadBasketParameter_IsNamed(string parameters, string message) =>
        Assert.That(() => Read(parameters, isBasket: true), Throws.TypeOf<InvalidInputException>().With.Message.Contains(message));

    [Test]
    public void Basket_TakesATypeAndAMarketForEachAsset_AndKeepsTheCashBufferOutOfItsCap()
    {
        var settings = Read("assets=AAPL,BTCUSD asset-type=equity,crypto market=,Kraken shares=0.6,0.4", isBasket: true);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(settings.Assets, Is.EqualTo(new AssetChoice[] { new("AAPL", AssetKind.Equity, null), new("BTCUSD", AssetKind.Crypto, "kraken") }));
            Assert.That((settings.Allocation.Shares[0], settings.Allocation.MaxGross), Is.EqualTo((0.6, 0.98)));
        }
    }

    [TestCase("cash=1000", false, "Unknown parameter \"cash\"")]
    [TestCase("", true, "Set deployment")]
    public void BasketOfTheAlgorithmsOwnSecurities_RefusesWhatItCannotHonour(string parameters, bool isLive, string message) => Assert.That(
        () => new TraderSettings(new ParameterReader(EveryOption.Pairs(parameters)), isLive, isBasket: true, [new("AAPL", AssetKind.Equity, "usa")]),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains(message));

    [Test]
    public void Live_RefusesPriceFiles_AndTakesEquitiesRaw()
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(() => Read("", isLive: true), Throws.TypeOf<InvalidInputException>().With.Message.Contains("can't be traded live"));
            Assert.That(Read("asset=AAPL asset-type=equity raw-prices=false", isLive: true).IsRaw);
        }
    }

    [Test]
    public void EveryParameter_IsDocumented([Values] bool isBasket)
    {
        var error = Assert.Throws<InvalidInputException>(() => Read("unknown=1", isBasket: isBasket));
        var names = error.Message.Split("The parameters are ")[1].TrimEnd('.').Split(", ").Except(SettingsText.Names).ToArray();
        var page = File.ReadAllText(Path.Combine(TestFiles.Root, "docs", "lean.md"));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(names, Does.Contain(isBasket ? "assets" : "asset"));
            Assert.That(names.Where(name => !page.Contains($"| `{name}`", StringComparison.Ordinal)), Is.Empty);
        }
    }

    private static TraderSettings Read(string parameters, bool isLive = false, bool isBasket = false) =>
        new(new ParameterReader(EveryOption.Pairs(parameters)), isLive, isBasket);
}

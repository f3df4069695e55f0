using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>`--engine lean` against the simulator, bar by bar.</summary>
[Category("Engine")]
public class RunnerTests
{
    private TempFolder _cache;

    [OneTimeSetUp]
    public void CreateCache() => _cache = new TempFolder();

    [OneTimeTearDown]
    public void DeleteCache() => _cache.Dispose();

    [Test]
    public void PaperBitcoin_AgreesWithSimulator([Values(0, 0.001)] double fee)
    {
        var prices = PriceFile.Read(TestFiles.Prices("paper/BTC-USD.csv")).Series;

        var run = RunBoth(prices, new SimulationSettings { From = new DateTime(2019, 12, 31), To = new DateTime(2025, 12, 30), Fee = fee });

        Assert.That(run.Simulation.Metrics.TotalReturn, fee == 0 ? Is.EqualTo(1.2013).Within(5e-5) : Is.LessThan(1.19));
    }

    [Test]
    public void IntradayScheduleOnTinyPrices_AgreesWithSimulator()
    {
        // Uneven steps with fractions of a second. The run opens at midnight, and passes two more.
        var times = Enumerable.Range(0, 300).Select(i => new DateTime(2021, 3, 1).AddMinutes(20 * (i - 100)).AddTicks(i % 2 * 1_234_567));
        var prices = new PriceSeries("tiny", times, RandomWalk.Closes(1, 300).Select(close => close * 1e-10));
        var controller = new ControllerSettings { Policy = WeightPolicy.W3, LongShare = 0.2 };

        RunBoth(prices, new SimulationSettings { Controller = controller, From = prices.Times[100], To = prices.Times[281], Fee = 0.01, Capital = 1e9 });
    }

    [Test]
    public void OldDatesDearPricesAndExtensions_AgreeWithSimulator()
    {
        var prices = new PriceSeries(
            "old", Enumerable.Range(0, 500).Select(i => new DateTime(1928, 1, 6).AddDays(7 * i)), RandomWalk.Closes(2, 500).Select(close => close * 1e7));
        var controller = new ControllerSettings { Solver = "lbfgsb", Horizon = 5, Window = 60, Tranches = 3, ResplitEvery = 90, RelativeRisk = true };

        var run = RunBoth(prices, new SimulationSettings { Controller = controller, From = prices.Times[20], Fee = 0.001, Capital = 1000 });

        Assert.That(run.Simulation.IdleBars, Is.EqualTo(40));
    }

    [Test]
    public void EachForecasterWithEveryExtension_AgreesWithSimulator([Values("ewma", "ar", "garch", "ar-garch")] string forecaster)
    {
        var controller = EveryOption.Parse($"forecaster={forecaster} fit-window=40 horizon=4 tranches=2 resplit-every=30 relative-risk=true trade-cost=0.0002");
        var prices = Daily("walk", 5, _ => true);

        RunBoth(prices, new SimulationSettings { Controller = controller, From = prices.Times[100], Fee = 0.001 });
    }

    [TestCase(0, "0.25,0.25,0.25", 1, "gamma=0.01")]
    [TestCase(0.002, "0.5,0.3,0.15", 0.05,
        "gamma=0.01 forecaster=ar-garch fit-window=40 horizon=4 tranches=2 resplit-every=30 relative-risk=true trade-cost=0.0002")]
    public void ThreeCalendars_AgreeWithBasketSimulator(double fee, string shares, double maxGross, string options)
    {
        PriceSeries[] assets =
        [
            Daily("always", 6, _ => true),
            Daily("weekdays", 7, day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)),
            Daily("late", 8, day => day.DayOfWeek is not (DayOfWeek.Friday or DayOfWeek.Saturday) && day.Day != 9 && day > new DateTime(2021, 3, 1)),
        ];

        RunBoth(new Basket(assets, Allocation.Parse(3, shares, maxGross), new SimulationSettings { Controller = EveryOption.Parse(options), Fee = fee }));
    }

    [Test]
    public void IntradayBasketOnASchedule_AgreesWithBasketSimulator()
    {
        PriceSeries Every(int minutes, double scale) => new(
            $"every{minutes}", Enumerable.Range(0, 6000 / minutes).Select(i => new DateTime(2021, 3, 1).AddMinutes(minutes * i)),
            RandomWalk.Closes(minutes, 6000 / minutes).Select(close => close * scale));
        var settings = new SimulationSettings { Controller = EveryOption.Parse("policy=w3 alpha=0.2"), Fee = 0.01, Capital = 1e9 };

        RunBoth(new Basket([Every(20, 1e-10), Every(30, 1e7), Every(47, 1)], Allocation.Parse(3, "0.2,0.3,0.5", 0.4), settings));
    }

    [Test]
    public void PaperBitcoinAppleAndTesla_AgreeWithBasketSimulator()
    {
        PriceSeries[] assets = [.. "BTC-USD AAPL TSLA".Split(' ').Select(name => PriceFile.Read(TestFiles.Prices($"paper/{name}.csv")).Series)];
        var settings = new SimulationSettings { From = new DateTime(2019, 12, 31), To = new DateTime(2025, 12, 30), Fee = 0.001 };

        RunBoth(new Basket(assets, Allocation.Parse(3, "0.5,0.3,0.2", 0.25), settings));
    }

    [Test]
    public void Ruin_StopsWhereSimulatorStops()
    {
        var prices = new PriceSeries("squeeze", Enumerable.Range(0, 6).Select(i => new DateTime(2021, 1, 4).AddDays(i)), [10, 9, 15, 60, 50, 40]);
        var settings = new SimulationSettings { Controller = EveryOption.Parse("policy=constant weight=0.9 alpha=0 cost=0.001") };

        var run = Run(prices, settings);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Simulation.Times.ToArray(), Is.EqualTo(Simulator.Run(prices, settings).Times.ToArray()));
            Assert.That(run.Simulation.Path.ToArray().Select(point => point.Equity), Is.EqualTo(new[] { 100_000, 109_000, 43_600, 0 }).Within(1e-4));
            Assert.That(run.Warnings(), Has.Some.Contains("only the model book pays --cost").And.Some.Contains("1 margin call"));
        }
    }

    [Test]
    public void Cancellation_EndsTheEngine()
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromSeconds(1));

        Assert.That(
            () => Run(PriceFile.Read(TestFiles.Sample).Series, new SimulationSettings(), soon.Token), Throws.InstanceOf<OperationCanceledException>());
    }

    /// <summary>The closes of the days, out of 400, on which a market is open.</summary>
    private static PriceSeries Daily(string name, int seed, Func<DateTime, bool> isOpen)
    {
        var days = Enumerable.Range(0, 400).Select(i => new DateTime(2021, 1, 1).AddDays(i)).Where(isOpen).ToArray();
        return new PriceSeries(name, days, RandomWalk.Closes(seed, days.Length));
    }

    private void RunBoth(Basket basket)
    {
        var ideal = BasketSimulator.Run(basket);
        var (run, results, fees) = LeanEngine.Run(basket, LeanInstall.Find() with { Data = _cache["no-data"] }, _cache.Root, CancellationToken.None);

        TestContext.Out.WriteLine($"Largest relative gap in equity: {ideal.Equity.Zip(run.Equity, (a, b) => Math.Abs(b / a - 1)).Max():E1}");
        var cap = basket.Allocation.MaxGross;
        var atCap = run.Times.Where((_, t) => Math.Abs(run.Exposures.Sum(series => Math.Abs(series[t])) / cap - 1) < 0.01).Count();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Times, Is.EqualTo(ideal.Times));
            Assert.That(run.Equity, Is.EqualTo(ideal.Equity).Within(1e-7).Percent);
            Assert.That(run.Exposures.SelectMany(series => series), Is.EqualTo(ideal.Exposures.SelectMany(series => series)).Within(1e-9));
            Assert.That(TestFiles.Number(results.Statistics["End Equity"]), Is.EqualTo(ideal.Equity[^1]).Within(0.01 + 1e-9 * ideal.Equity[^1]));
            Assert.That(run.Warnings, Is.EqualTo(ideal.Warnings));
            Assert.That(atCap, cap < 1 ? Is.GreaterThan(20) : Is.Zero, "closes at which the cap binds");
            Assert.That(fees, basket.Settings.Fee > 0 ? Is.Positive : Is.Zero);
            Assert.That(results.Orders, Is.GreaterThan(300));
        }
    }

    /// <summary>LEAN_DATA is an empty folder here: the runner must need nothing from it.</summary>
    private LeanRun Run(PriceSeries prices, SimulationSettings settings, CancellationToken cancellation = default) =>
        LeanEngine.Run(prices, settings, LeanInstall.Find() with { Data = _cache["no-data"] }, _cache.Root, cancellation);

    private LeanRun RunBoth(PriceSeries prices, SimulationSettings settings)
    {
        var ideal = Simulator.Run(prices, settings);
        var run = Run(prices, settings);

        var (ours, theirs) = (ideal.Path.ToArray(), run.Simulation.Path.ToArray());
        TestContext.Out.WriteLine($"Largest relative gap in equity: {ours.Zip(theirs, (a, b) => Math.Abs(b.Equity / a.Equity - 1)).Max():E1}");
        using (Assert.EnterMultipleScope())
        {
            Assert.That(theirs.Select(point => (point.Book, point.Weight, point.Exposure)),
                Is.EqualTo(ours.Select(point => (point.Book, point.Weight, point.Exposure))));
            Assert.That(theirs.Select(point => point.Equity), Is.EqualTo(ours.Select(point => point.Equity)).Within(1e-7).Percent);
            Assert.That(theirs.Select(point => point.Turnover), Is.EqualTo(ours.Select(point => point.Turnover)).Within(1e-9));
            Assert.That(run.Fees, Is.EqualTo(ours.Sum(point => point.CostPaid)).Within(1e-9 * settings.Capital));
            Assert.That(TestFiles.Number(run.Results.Statistics["End Equity"]), Is.EqualTo(ours[^1].Equity).Within(0.01 + 1e-9 * settings.Capital));
            Assert.That(run.Simulation.SolverExits, Is.EquivalentTo(ideal.SolverExits));
            Assert.That(run.Results.Orders, Is.GreaterThan(100));
            Assert.That(run.Warnings(), Is.Empty);
        }

        return run;
    }
}

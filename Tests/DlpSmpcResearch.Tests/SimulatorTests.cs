using DlpSmpc;

namespace DlpSmpcResearch.Tests;

public class SimulatorTests
{
    private static readonly DateTime Monday = new(2024, 1, 1);

    internal static PriceSeries Daily(params double[] closes) => new("test", closes.Select((_, i) => Monday.AddDays(i)), closes);

    [Test]
    public void Run_WithNoFee_TheAccountTracksTheBook([Values(0, 0.002)] double cost, [Values(1, 4)] int tranches)
    {
        var controller = new ControllerSettings { Cost = cost, Tranches = tranches, ResplitEvery = 60 };

        var path = Simulator.Run(Daily(RandomWalk.Closes(1, 400)), new SimulationSettings { Controller = controller, Capital = 100 }).Path.ToArray();

        Assert.That(path.Select(point => point.Equity), Is.EqualTo(path.Select(point => point.Book.Total)).Within(1e-10));
        Assert.That(path[^1].Equity, Is.Not.EqualTo(100).Within(0.1));
    }

    [Test]
    public void Run_CapitalAndFee_LeaveTheWeightsAlone([Values(1e3, 1e9)] double capital)
    {
        var prices = PriceFile.Sample().Series;
        double[] Weights(SimulationSettings settings) => [.. Simulator.Run(prices, settings).Path.ToArray().Select(point => point.Weight)];

        Assert.That(Weights(new SimulationSettings { Capital = capital, Fee = 0.01 }), Is.EqualTo(Weights(new SimulationSettings())));
    }

    [Test]
    public void Run_BuyAndHold_PaysTheFeeOnceAndNoneOfThePapersCost()
    {
        var settings = new SimulationSettings { Controller = new ControllerSettings { Policy = WeightPolicy.Hold, Cost = 0.05 }, Fee = 0.01 };
        Assert.That(Simulator.Run(Daily(100, 150, 90, 120), settings).Metrics.TotalReturn, Is.EqualTo(1.2 / 1.01 - 1).Within(1e-14));
    }

    [Test]
    public void Run_Short_PaysTheFeeOnTheNetTrade()
    {
        // Short 1000/1.01 at 100. At 110 that is 1.1 times as large and the equity 0.9 times, so it buys back x with 1.1 − x = 0.9 − 0.01x.
        var settings = new SimulationSettings { Controller = new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1, LongShare = 0 }, Fee = 0.01, Capital = 1000 };
        Assert.That(Simulator.Run(Daily(100, 110, 110), settings).Path[^1].Equity, Is.EqualTo(1000 / 1.01 * (0.9 - 0.01 * 0.2 / 0.99)).Within(1e-10));
    }

    [Test]
    public void Run_FlatPrices_HaveNoRatios()
    {
        var metrics = Simulator.Run(Daily([.. Enumerable.Repeat(7.0, 60)]), new SimulationSettings()).Metrics;
        Assert.That((metrics.TotalReturn, metrics.MaxDrawdown, metrics.Sharpe, metrics.Sortino), Is.EqualTo((0.0, 0.0, (double?)null, (double?)null)));
    }

    [Test]
    public void Run_WindowNeverFills_SaysSo() =>
        Assert.That(Simulator.Run(Daily(1, 2, 3, 4), new SimulationSettings()).Warnings(), Has.One.Contains("Too little history"));

    [Test]
    public void Run_OneClose() =>
        Assert.That(() => Simulator.Run(Daily(1), new SimulationSettings()), Throws.TypeOf<InvalidInputException>().With.Message.Contains("Too little history"));

    [Test]
    public void Run_Ruin_StopsThere()
    {
        var settings = new SimulationSettings { Controller = new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1, LongShare = 0.1 } };

        var run = Simulator.Run(Daily(10, 30, 10, 10), settings);

        Assert.That((run.IsRuined, run.Path.Length, run.Metrics.TotalReturn, run.Metrics.MaxDrawdown), Is.EqualTo((true, 2, -1.0, 1.0)));
        Assert.That(run.Warnings(), Has.One.StartsWith("Ruined on 2024-01-02"));
    }

    [Test]
    public void Run_GameStopsLargestDay_BreaksTheBoundAndGoesOn()
    {
        var prices = PriceFile.Read(TestFiles.Prices("more/GME.csv")).Series;
        var controller = new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1 };

        var broken = Simulator.Run(prices, new SimulationSettings { Controller = controller });
        var capped = Simulator.Run(prices, new SimulationSettings { Controller = controller with { MaxReturn = 2, ConstantWeight = 0.5 } });

        Assert.That(broken.BrokenBounds, Is.EqualTo(new[] { new DateTime(2021, 1, 27) }));
        Assert.That((broken.IsRuined, broken.Path[^1].Book.ShortSleeve), Is.EqualTo((false, 0.0)));
        Assert.That(capped.BrokenBounds, Is.Empty);
    }

    [Test]
    public void PriceSeries_BadClose([Values(double.NaN, 0, -1, double.PositiveInfinity)] double close) =>
        Assert.That(() => Daily(1, close), Throws.TypeOf<InvalidInputException>().With.Message.Contains("2024-01-02"));

    [TestCase(24, true, 365)]
    [TestCase(24, false, 252)]
    [TestCase(1, true, 365 * 24)]
    [TestCase(6, false, 252 * 4)]
    [TestCase(24 * 3, true, 365.25 / 3)]
    [TestCase(24 * 7, false, 52)]
    [TestCase(24 * 30, true, 12)]
    public void BarsPerYear_FollowsTheDates(int hours, bool weekends, double expected)
    {
        var times = Enumerable.Range(0, 500).Select(i => Monday.AddHours(i * hours)).Where(time => weekends || time.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday));
        Assert.That(TradingCalendar.BarsPerYear(times.ToArray()), Is.EqualTo(expected));
    }
}

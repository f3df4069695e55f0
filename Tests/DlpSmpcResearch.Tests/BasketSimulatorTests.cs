using DlpSmpc;
using static DlpSmpcResearch.Tests.SimulatorTests;

namespace DlpSmpcResearch.Tests;

public class BasketSimulatorTests
{
    [Test]
    public void Run_OneAssetSplitInTwo_EqualsThatAssetAlone()
    {
        var prices = Daily(RandomWalk.Closes(3, 300));
        var settings = new SimulationSettings { Controller = new ControllerSettings { Cost = 0.001 }, Fee = 0.002 };

        var basket = BasketSimulator.Run(new Basket([prices, prices], new Allocation([0.7, 0.3]), settings));

        Assert.That(basket.Equity, Is.EqualTo(Simulator.Run(prices, settings).Path.ToArray().Select(point => point.Equity)).Within(1e-7));
    }

    [Test]
    public void Run_ClosedAssetIsNeitherValuedNorTradedUntilItReopens()
    {
        var always = Daily(100, 200, 100);
        var sometimes = new PriceSeries("sometimes", [always.Times[0], always.Times[2]], [10, 11]);
        var settings = new SimulationSettings { Controller = new ControllerSettings { Policy = WeightPolicy.Hold }, Capital = 1000 };

        var run = BasketSimulator.Run(new Basket([always, sometimes], Allocation.Parse(2, null), settings));

        // On the middle day the first asset is cut from 1000 to half of 1500, while the second stays at 500.
        Assert.That(run.Equity, Is.EqualTo(new[] { 1000, 1500, 1500 - 375 + 50 }).Within(1e-9));
    }

    [Test]
    public void Run_GrossExposureStaysWithinTheCap()
    {
        var assets = Enumerable.Range(0, 3).Select(seed => Daily(RandomWalk.Closes(seed, 400))).ToArray();

        var run = BasketSimulator.Run(new Basket(assets, Allocation.Parse(3, null, maxGross: 0.05), new SimulationSettings()));

        Assert.That(run.Times.Select((_, t) => run.Exposures.Sum(series => Math.Abs(series[t]))).Max(), Is.EqualTo(0.05).Within(1e-12));
    }

    [Test]
    public void Run_LaterPricesLeaveEarlierPositionsAlone()
    {
        var closes = RandomWalk.Closes(5, 200);
        BasketSimulation Run(double[] second) => BasketSimulator.Run(
            new Basket([Daily(RandomWalk.Closes(4, 200)), Daily(second)], Allocation.Parse(2, null, 0.02), new SimulationSettings { Fee = 0.001 }));

        var (before, after) = (Run(closes), Run([.. closes[..120], .. RandomWalk.Closes(6, 80)]));

        Assert.That(after.Exposures.Select(series => series[..120]), Is.EqualTo(before.Exposures.Select(series => series[..120])));
        Assert.That(after.Exposures[0], Is.Not.EqualTo(before.Exposures[0]));
    }

    [Test]
    public void Construction_OneAssetEndsLongBeforeTheRun()
    {
        PriceSeries[] assets = [Daily(RandomWalk.Closes(1, 100)), Daily(RandomWalk.Closes(2, 50))];

        Assert.That(new Basket(assets, Allocation.Parse(2, null), new SimulationSettings()).Times, Has.Length.EqualTo(50));
        Assert.That(
            () => new Basket(assets, Allocation.Parse(2, null), new SimulationSettings { To = DateTime.MaxValue }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("long before the others"));
    }

    [Test]
    public void Construction_DailyWithIntraday()
    {
        var daily = Daily(1, 2, 3);
        var hourly = new PriceSeries("hourly", [daily.Times[0], daily.Times[1].AddHours(1)], [1, 2]);
        Assert.That(() => new Basket([daily, hourly], Allocation.Parse(2, null), new SimulationSettings()), Throws.TypeOf<InvalidInputException>().With.Message.Contains("times of day"));
    }
}

using DlpSmpc;
using static DlpSmpcResearch.Tests.StressCases;
using static TestSupport.EveryOption;

namespace DlpSmpcResearch.Tests;

public class TrialBatchTests
{
    [TestCaseSource(typeof(StressCases), nameof(Options))]
    public void EveryStart_EqualsTheSimulatorExactly(string options)
    {
        var prices = Walk(330);
        var settings = new SimulationSettings { Controller = Parse(options), Fee = 0.001, To = Day(320) };
        int[] starts = [0, 7, 240, 260, 319];

        var outcomes = Run(prices, 320, [.. starts.Select(first => new Trial(settings, first))]);

        Assert.That(
            outcomes.Select(outcome => outcome.Metrics),
            Is.EqualTo(starts.Select(first => Simulator.Run(prices, settings with { From = Day(first) }).Metrics)));
    }

    [Test]
    public void Delay_HoldsEachExposureOneBarLater()
    {
        var prices = Walk(200);
        var path = Simulator.Run(prices, new()).Path.ToArray();
        var closes = prices.Closes.ToArray();
        var expected = Enumerable.Range(1, 198).Aggregate(1.0, (growth, bar) => growth * (1 + path[bar - 1].Exposure * (closes[bar + 1] / closes[bar] - 1)));

        var outcome = Run(prices, 199, new Trial(new(), 0, IsDelayed: true))[0];

        Assert.That(outcome.Return, Is.EqualTo(expected - 1).Within(1e-12).And.Not.EqualTo(path[^1].Equity / 1e5 - 1).Within(1e-4));
    }

    [Test]
    public void Ruin_StopsTheRunAndIsCounted()
    {
        var prices = Daily(100, 100, 400, 100, 110);
        var shortOnly = new SimulationSettings { Controller = Parse("policy=constant weight=1 alpha=0") };

        var outcomes = new Outcomes(Run(prices, 4, new Trial(shortOnly, 0), new Trial(shortOnly, 2)));

        using (Assert.EnterMultipleScope())
        {
            Assert.That((outcomes.Ruined, outcomes.Losing), Is.EqualTo((1, 1)));
            Assert.That(outcomes.Runs[0].Metrics, Is.EqualTo(Simulator.Run(prices, shortOnly).Metrics));
            Assert.That(outcomes.Runs[0].Growth, Is.EqualTo(new[] { 1.0, 0, 0 }));
            Assert.That(outcomes.Runs[1].Growth, Is.EqualTo(new[] { 1, 1, 1.75 * 0.9 }).Within(1e-12));
        }
    }

    [Test]
    public void SharedForecaster_AsksOnceForEachWindowAndHorizon()
    {
        var source = new CountingForecaster();
        var shared = new SharedForecaster(source);

        double[] means = [Mean([0, 0], 1), Mean([1, 2], 1), Mean([1, 2], 1), Mean([1, 3], 1), Mean([1, 3], 2), Mean([1, 3], 2)];

        Assert.That((means, source.Calls), Is.EqualTo((new[] { 0.0, 3, 3, 4, 4, 4 }, 4)));

        double Mean(double[] returns, int horizon)
        {
            var steps = new Forecast[horizon];
            shared.Predict(returns, steps);
            return steps[^1].Mean;
        }
    }

    [Test]
    public void SolverFailures_AreCountedOverAllRuns()
    {
        // A thousandfold rise, planned a thousand bars ahead, overflows the objective.
        var prices = Daily(1, 1e3, 1e6, 1e9, 1e12, 1e15);
        var settings = new SimulationSettings { Controller = Parse("horizon=1000 window=2") };
        var failures = Simulator.Run(prices, settings).SolverFailures;

        var outcomes = new Outcomes(Run(prices, 5, new Trial(settings, 0), new Trial(settings, 1)));

        Assert.That(outcomes.SolverFailures, Is.Positive.And.EqualTo(2 * failures));
    }

    [Test]
    public void SharedForecaster_TellsEveryAskerOfAFailedFit([Values] bool converges)
    {
        var shared = new SharedForecaster(new CountingForecaster { Converges = converges });
        Assert.That(new[] { shared.Predict([1, 2], new Forecast[1]), shared.Predict([1, 2], new Forecast[1]) }, Is.All.EqualTo(converges));
    }

    [Test]
    public void BadPriceOnAWorkerThread_KeepsItsMessage() => Assert.That(
        () => Run(Daily(1, 1e12, 1), 2, new Trial(new(), 0)), Throws.TypeOf<InvalidInputException>().With.Message.Contain("ratio of a close"));

    private static Outcome[] Run(PriceSeries prices, int last, params Trial[] trials) =>
        TrialBatch.RunAll([new(() => prices, last, 365, trials) { Marks = [0, last / 2, last] }], threads: 2, null, default)[0];

    private sealed class CountingForecaster : IForecaster
    {
        public int Calls { get; private set; }

        public bool Converges { get; init; } = true;

        public int Window => 2;

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            Calls++;
            steps.Fill(new Forecast(returns[0] + returns[1], 1));
            return Converges;
        }
    }
}

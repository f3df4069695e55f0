using System.Collections.Concurrent;
using DlpSmpc;

namespace DlpSmpcResearch.Tests;

public class ComparisonTests
{
    private static readonly PriceSeries Prices =
        new("walk", Enumerable.Range(0, 120).Select(day => new DateTime(2021, 1, 1).AddDays(day)), RandomWalk.Closes(seed: 5, 120));

    [Test]
    public void Entries_AreTheSimulatorsRuns([Values(ForecastModel.Rolling, ForecastModel.ArGarch)] ForecastModel forecaster)
    {
        var settings = new SimulationSettings { Controller = new() { Horizon = 4, Cost = 0.002, Forecaster = forecaster, FitWindow = 100 }, Fee = 0.001 };

        var comparison = Comparison.Run(Prices, settings, Contender.Field(settings.Controller, SolverCatalog.Names));

        Assert.That(comparison.Entries, Has.Count.EqualTo(SolverCatalog.Names.Count + 5));
        foreach (var (contender, free, costed, _) in comparison.Entries)
        {
            var controller = settings.Controller with { Policy = contender.Policy, Solver = contender.Solver ?? "global" };
            var expectedFree = Simulator.Run(Prices, new SimulationSettings { Controller = controller with { Cost = 0 } });
            var expectedCosted = Simulator.Run(Prices, settings with { Controller = controller });
            using (Assert.EnterMultipleScope())
            {
                Assert.That((free.Metrics, free.SolverFailures), Is.EqualTo((expectedFree.Metrics, expectedFree.SolverFailures)), contender.Name);
                Assert.That((costed.Metrics, costed.SolverFailures), Is.EqualTo((expectedCosted.Metrics, expectedCosted.SolverFailures)), contender.Name);
            }
        }
    }

    [Test]
    public void Deviation_IsTheGapInWeightFromTheReference()
    {
        // Different risk aversions stand in for solvers that disagree.
        Contender[] contenders = [new(new() { RiskAversion = 0.5 }, Ink.Blue), new(new() { Solver = "lbfgsb" }, Ink.Red)];
        var paths = Array.ConvertAll(
            contenders, contender => Simulator.Run(Prices, new SimulationSettings { Controller = contender.Controller }).Path[..^1].ToArray());
        var gaps = paths[0].Zip(paths[1], (one, other) => Math.Abs(one.Weight - other.Weight)).ToList();

        var entries = Comparison.Run(Prices, new SimulationSettings { Controller = new() { Cost = 0.01 } }, contenders, referenceSolver: "lbfgsb").Entries;

        using (Assert.EnterMultipleScope())
        {
            Assert.That(gaps.Max(), Is.GreaterThan(0.1));
            Assert.That((entries[0].Deviation.Mean, entries[0].Deviation.Max), Is.EqualTo((gaps.Average(), gaps.Max())));
            Assert.That(entries[1].Deviation.Max, Is.Zero);
        }
    }

    [Test]
    public void Progress_EndsAtOne()
    {
        var reports = new ConcurrentBag<double>();

        Comparison.Run(Prices, new SimulationSettings { Fee = 0.001 }, Contender.Field(new(), ["global", "lbfgsb"]), progress: reports.Add);

        Assert.That((reports.Min() < 0.25, reports.Max()), Is.EqualTo((true, 1.0)));
    }

    [Test]
    public void Cancellation_StopsRunsUnderWay()
    {
        using var interrupt = new CancellationTokenSource();
        var reports = new ConcurrentBag<double>();
        void Interrupt(double done)
        {
            interrupt.Cancel();
            reports.Add(done);
        }

        Assert.Catch<OperationCanceledException>(() =>
            Comparison.Run(Prices, new SimulationSettings(), Contender.Field(new(), ["global"]), progress: Interrupt, cancellation: interrupt.Token));

        Assert.That(reports.Max(), Is.LessThan(0.5));
    }

    [Test]
    public void BadPrices_AreRefusedWithTheCause()
    {
        var prices = new PriceSeries("jump", Prices.Times[..3].ToArray(), [1, 1e12, 1]);

        var error = Assert.Throws<InvalidInputException>(() => Comparison.Run(prices, new SimulationSettings(), Contender.Field(new(), ["global"])));

        Assert.That(error.Message, Does.Contain("ratio of a close"));
    }

    [TestCase(0.9964, true)]
    [TestCase(0.9956, true)]
    [TestCase(0.9966, false)]
    [TestCase(null, false)]
    public void PaperFigure_MatchesOnlyToTheDigitsPrinted(double? ours, bool matches) =>
        Assert.That(new PaperFigure("", "", ours, 0.996m, 1).Matches, Is.EqualTo(matches));
}

using DlpSmpc;

namespace DlpSmpcResearch.Tests;

/// <summary>The vector path against controllers and ledgers. Feedback can magnify any difference, so none is allowed.</summary>
public class VectorPathTests
{
    private static IEnumerable<TestCaseData> Markets()
    {
        yield return Case("Paper", RandomWalk.Closes(1, 300));
        yield return Case("CostAndFee", RandomWalk.Closes(2, 300), new() { Cost = 0.002 }, 0.003);
        yield return Case("RelativeRisk", RandomWalk.Closes(3, 300), new() { RelativeRisk = true, LongShare = 0.7 });
        yield return Case("Ewma", RandomWalk.Closes(11, 300), new() { Forecaster = ForecastModel.Ewma });
        yield return Case("LowCap", RandomWalk.Closes(4, 300), new() { MaxReturn = 3, Cost = 0.01 });
        yield return Case("OneSleeve", RandomWalk.Closes(5, 300, 0.02, 0.1), new() { LongShare = 0 });
        yield return Case("MinuteScale", RandomWalk.Closes(6, 300, 1e-6, 3e-4));
        yield return Case("Wild", RandomWalk.Closes(7, 300, 0, 0.6), new() { Cost = 0.05 }, 0.01);
        yield return Case("Flat", [.. RandomWalk.Closes(8, 60).SelectMany((close, i) => Enumerable.Repeat(close, i % 9 == 0 ? 30 : 2))]);
        yield return Case("NoVariance", [.. Enumerable.Range(0, 150).Select(bar => Math.Pow(2, bar))]);

        static TestCaseData Case(string name, double[] closes, ControllerSettings shared = null, double fee = 0) =>
            new TestCaseData(closes, shared ?? new(), fee).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Markets))]
    public void Scores_EqualTheScalarPathsExactly(double[] closes, ControllerSettings shared, double fee) =>
        AssertPathsAgree(closes, TuneGrid.Smpc(shared, "0.001,0.1,0.4,1,30", "1:6,11,29,50,1000", "2,3,5,8,13,21,34,55,89"), fee);

    [Test]
    public void Scores_EqualTheScalarPathsThroughBrokenBoundsAndRuin()
    {
        // A steady fall draws the books short, and then the price more than doubles.
        var closes = RandomWalk.Closes(9, 200, -0.02, 0.02).Select((close, bar) => bar < 60 ? close : 3.2 * close).ToArray();
        var grid = TuneGrid.Smpc(new() { LongShare = 0.4 }, "0.001,0.01,0.1,1,10", "1,2,3,8,20", "4,10,25");

        var search = AssertPathsAgree(closes, grid, 0.001);

        var runs = Enumerable.Range(0, grid.Count)
            .Select(candidate => Simulator.Run(TuneCases.Daily(closes),
                new() { Controller = grid[candidate], From = TuneCases.Day(10), To = TuneCases.Day(104), Fee = 0.001 }))
            .ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(search.Scores.Select(double.IsNegativeInfinity), Is.EqualTo(runs.Select(run => run.IsRuined)));
            Assert.That(runs.Count(run => run.IsRuined), Is.Positive);
            Assert.That(runs.Count(run => run.BrokenBounds.Count > 0 && !run.IsRuined), Is.Positive);
        }
    }

    [Test]
    public void Weights_EqualTheScalarSearchsOnUnevenPlansToo()
    {
        var random = new Random(10);
        var width = System.Numerics.Vector<double>.Count;
        var search = new VectorSearch(1, 1);
        var uneven = 0;
        for (var round = 0; round < 40_000 / width; round++)
        {
            var horizon = random.Next(2, 9);
            var problems = Enumerable.Range(0, width).Select(_ => new PlanProblem(
                Book.Split(100, 0.5 + Spread(1e-4, 0.5) * Sign()), new Forecast(Spread(1e-4, 0.1) * Sign(), Spread(1e-5, 0.1)), horizon,
                    Spread(0.01, 10))).ToArray();
            search.Pose(0, new(-1L), Lanes(p => p.Book.LongSleeve), Lanes(p => p.Book.ShortSleeve), Lanes(p => p[0].Mean), Lanes(p => p[0].Variance),
                Lanes(p => p.RiskAversion));

            search.Solve(horizon);

            var plans = Array.ConvertAll(problems, problem => new OneForecastSearch(problem).Run());
            uneven += plans.Count(plan => plan.Level < plan.Last);
            Assert.That(search.Weight(0), Is.EqualTo(new System.Numerics.Vector<double>(Array.ConvertAll(plans, plan => plan.Level))));

            System.Numerics.Vector<double> Lanes(Converter<PlanProblem, double> read) => new(Array.ConvertAll(problems, read));
        }

        Assert.That(uneven, Is.GreaterThan(50));

        double Spread(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        int Sign() => 2 * random.Next(2) - 1;
    }

    [TestCase("tranches=2 resplit-every=10")]
    [TestCase("resplit-every=10")]
    [TestCase("trade-cost=0.001")]
    [TestCase("solver=lbfgsb")]
    [TestCase("forecaster=garch")]
    public void OtherSettings_TakeTheScalarPath(string settings)
    {
        var values = settings.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

        Assert.That(VectorBatch.Obstacles(TuneCases.Small(SettingsText.Parse(values.GetValueOrDefault))), Is.EquivalentTo(values.Keys));
    }

    private static GridSearch AssertPathsAgree(double[] closes, TuneGrid grid, double fee)
    {
        var prices = TuneCases.Daily(closes);
        var settings = new TuneSettings { Run = new() { Fee = fee }, Folds = 2 };

        var vector = GridSearch.Run(prices, grid, settings, 10, closes.Length - 1);
        var scalar = GridSearch.Run(prices, grid, settings with { ScalarOnly = true }, 10, closes.Length - 1);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(GridSearch.UsesVectors(grid, settings), Is.True);
            Assert.That(vector.Scores, Is.EqualTo(scalar.Scores));
            Assert.That(Sharpes(vector), Is.EqualTo(Sharpes(scalar)));
            Assert.That((vector.Solves, vector.SolverFailures), Is.EqualTo((scalar.Solves, scalar.SolverFailures)));
            Assert.That(Sharpes(vector).Distinct().Count(), Is.GreaterThan(5));
        }

        return vector;

        static double[] Sharpes(GridSearch search) => search.Blocks.Score(TuneCriterion.SharpePerBar, search.Blocks.All, search.Blocks.NewRow()).ToArray();
    }
}

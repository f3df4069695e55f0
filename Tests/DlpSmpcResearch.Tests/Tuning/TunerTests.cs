using DlpSmpc;
using MathNet.Numerics.Statistics;
using static DlpSmpcResearch.Tests.TuneCases;

namespace DlpSmpcResearch.Tests;

public class TunerTests
{
    private static readonly PriceSeries Prices = Daily(RandomWalk.Closes(21, 400));

    private static IEnumerable<TestCaseData> Options => new[]
    {
        "cost=0.001", "policy=constant cost=0.001", "relative-risk=true alpha=0.6", "tranches=3 resplit-every=20", "trade-cost=0.001", "solver=lbfgsb",
        "forecaster=ewma", "forecaster=ar fit-window=30", "forecaster=garch fit-window=35", "forecaster=ar-garch fit-window=30",
    }.Select(options => new TestCaseData(options));

    [TestCaseSource(nameof(Options))]
    public void Scores_AreTheMeanOfEachFoldsBacktest(string options)
    {
        var grid = Grid(options);
        var settings = Training(30, 232, fee: 0.002) with { Folds = 3, RiskWeight = 4 };
        int[] edges = [30, 97, 164, 232];

        var byUtility = new Tuner(Prices, settings).HoldOut(grid).Main;
        var bySharpe = new Tuner(Prices, settings with { Measure = TuneMeasure.Sharpe }).HoldOut(grid).Main;

        var runs = Enumerable.Range(0, grid.Count)
            .Select(candidate => edges.Zip(edges[1..], (from, to) => Backtest(grid[candidate], from, to, 0.002)).ToArray()).ToArray();
        var utilities = runs.Select(folds => folds.Average(run => Utility(run, 4))).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(byUtility.Search.Scores, Is.EqualTo(utilities).Within(1e-12));
            Assert.That(bySharpe.Search.Scores, Is.EqualTo(runs.Select(folds => folds.Average(run => run.Metrics.Sharpe ?? 0))).Within(1e-12));
            Assert.That(byUtility.Winner.Candidate, Is.EqualTo(Array.IndexOf(utilities, utilities.Max())));
            Assert.That(byUtility.Winner.Folds.Average(fold => fold.Score), Is.EqualTo(byUtility.Winner.Score).Within(1e-12));
            Assert.That(byUtility.OutOfSample.Metrics, Is.EqualTo(Backtest(byUtility.Best, 232, 399, 0.002).Metrics));
        }
    }

    [Test]
    public void Scores_AcrossStartDates([Values("worst", "median", "mean")] string across, [Values(3, 4)] int starts)
    {
        var choice = SettingsText.ParseChoice<AcrossStarts>("across-starts", across);
        var settings = Training(30, 230) with { Folds = 2, Starts = starts, StartStep = 7, AcrossStarts = choice };

        var search = new Tuner(Prices, settings).HoldOut(Small()).Main.Search;

        var expected = Enumerable.Range(0, 27).Select(candidate => Enumerable.Range(0, starts).Select(start =>
            (Utility(Backtest(Small()[candidate], 30 + 7 * start, 130), 1) + Utility(Backtest(Small()[candidate], 130 + 7 * start, 230), 1)) / 2));
        Assert.That(search.Scores, Is.EqualTo(
            expected.Select(scores => across switch { "worst" => scores.Min(), "median" => scores.Median(), _ => scores.Mean() })).Within(1e-12));
    }

    [TestCase("cost=0", 1)]
    [TestCase("tranches=3 resplit-every=20", 3)]
    public void Solves_CountOnlyClosesWithAForecast(string options, int tranches) => Assert.That(
        new Tuner(Prices, Training(0, 100)).HoldOut(Grid(options)).Main.Solves, Is.EqualTo(tranches * 9 * (100 - 5 + 100 - 9 + 100 - 20)));

    [Test]
    public void Threads_DontChangeTheAnswer([Values] bool scalar)
    {
        var grid = TuneGrid.Smpc(new(), "0.1:1:0.3", "2:12", "5:16");

        var results = new[] { 1, 2, 7 }
            .Select(threads => new Tuner(Prices, Training(30, 130) with { Threads = threads, ScalarOnly = scalar }).HoldOut(grid).Main).ToArray();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(results.Select(result => result.Search.Scores), Is.All.EqualTo(results[0].Search.Scores));
            Assert.That(results.Select(result => (result.Solves, result.Winner.DeflatedSharpe, result.Winner.OverfitProbability)).Distinct().Count(),
                Is.EqualTo(1));
        }
    }

    [Test]
    public void Progress_EndsAtOne([Values] bool walk)
    {
        List<double> seen = [];
        var tuner = new Tuner(Prices, Training(30, 330) with { Threads = 1, Starts = 2 }, seen.Add);

        _ = walk ? tuner.WalkForward(Small(), TuneGrid.Constant(new()), 100, 70) : tuner.HoldOut(Small(), TuneGrid.Constant(new()));

        Assert.That(seen, Is.Ordered.And.Count.GreaterThan(5));
        Assert.That(seen[^1], Is.EqualTo(1));
    }

    [Test]
    public void Cancellation_StopsPartWay([Values] bool scalar)
    {
        using var stop = new CancellationTokenSource();
        var reached = 0.0;
        var tuner = new Tuner(Prices, Training(30, 330) with { Threads = 1, ScalarOnly = scalar }, StopAtHalf, stop.Token);

        Assert.Catch<OperationCanceledException>(() => tuner.HoldOut(Small()));
        Assert.That(reached, Is.InRange(0.5, 0.6));

        void StopAtHalf(double done)
        {
            if ((reached = done) >= 0.5)
            {
                stop.Cancel();
            }
        }
    }

    [Test]
    public void Ties_GoToTheFirstCandidate()
    {
        var result = new Tuner(Daily([.. Enumerable.Repeat(5.0, 100)]), new()).HoldOut(Small());

        using (Assert.EnterMultipleScope())
        {
            Assert.That(result.Main.Leaders(3), Is.EqualTo(new[] { 0, 1, 2 }));
            Assert.That((result.Main.Winner.Candidate, result.Main.Winner.DeflatedSharpe), Is.EqualTo((0, (double?)null)));
            Assert.That(result.Warnings(), Has.Some.Contains("holding cash").And.Some.Contains("Nothing was held out"));
        }
    }

    [Test]
    public void EveryCandidateRuined_IsRefused()
    {
        var prices = Daily([.. Enumerable.Range(0, 100).Select(bar => bar < 50 ? 1.0 : 9)]);

        var error = Assert.Throws<InvalidInputException>(() => new Tuner(prices, new()).HoldOut(TuneGrid.Constant(new() { LongShare = 0 }, "0.5,1")));

        Assert.That(error.Message, Does.Contain("Every candidate was ruined"));
    }

    [Test]
    public void AbsurdJump_IsRefusedOnBothPaths([Values] bool scalar)
    {
        var prices = Daily([.. Enumerable.Range(0, 100).Select(bar => bar < 50 ? 1 : 1e12)]);

        Assert.That(() => GridSearch.Run(prices, Small(), new() { ScalarOnly = scalar }, 0, 99),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("ratio"));
    }

    [Test]
    public void SharedForecasts_ServeEveryHorizon()
    {
        var grid = TuneGrid.Smpc(new() { Forecaster = ForecastModel.Ar, FitWindow = 30 }, "0.1:0.8:0.1", "2,3,6", "10");

        var together = GridSearch.Run(Prices, grid, new() { Folds = 1, Threads = 1 }, 40, 100);

        Assert.That(ControllerBatch.Divide(grid, 1).First(), Has.Length.EqualTo(3));
        Assert.That(together.Scores,
            Is.EqualTo(Enumerable.Range(0, 24).Select(candidate => Utility(Backtest(grid[candidate], 40, 100), 1))).Within(1e-12));
    }

    [TestCaseSource(nameof(Options))]
    public void WalkForward_FuturePricesChangeNoPastChoice(string options)
    {
        // Close 200 is both a re-tuning and the last that the two series share.
        var other = Daily([.. Prices.Closes[..201], .. RandomWalk.Closes(22, 199, -0.01, 0.08)]);

        var walks = new[] { Prices, other }.Select(prices =>
            new Tuner(prices, Training(40, 280, 0.001) with { Folds = 2 }).WalkForward(Grid(options), null, 80, 40).Main).ToArray();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Choices(walks[1])[..3], Is.EqualTo(Choices(walks[0])[..3]));
            Assert.That(Choices(walks[1])[3], Is.Not.EqualTo(Choices(walks[0])[3]));
            Assert.That(walks[1].OutOfSample.Path[..81].ToArray(), Is.EqualTo(walks[0].OutOfSample.Path[..81].ToArray()));
        }

        static (int, double)[] Choices(TunedPolicy walk) => [.. walk.Steps.Select(step => (step.Winner.Candidate, step.Winner.Score))];
    }

    [Test]
    public void WalkForward_WithOneCandidateIsOneBacktest([Values(1, 3)] int tranches)
    {
        var grid = TuneGrid.Smpc(new() { Cost = 0.001, Tranches = tranches, ResplitEvery = 50 * (tranches - 1) }, "0.1", "8", "12");

        var walk = new Tuner(Prices, Training(20, 399, 0.002)).WalkForward(grid, null, 100, 33).Main;

        var backtest = Backtest(grid[0], 120, 399, 0.002);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(walk.OutOfSample.Metrics, Is.EqualTo(backtest.Metrics));
            Assert.That(walk.Steps.Aggregate(1.0, (growth, step) => growth * (1 + step.Return.Value)) - 1,
                Is.EqualTo(backtest.Metrics.TotalReturn).Within(1e-12));
        }
    }

    [Test]
    public void WalkForward_TradesEachWindowsWinnerOnTheCarriedBook()
    {
        var walk = new Tuner(Prices, Training(0, 399)).WalkForward(Small(), null, 60, 50).Main;

        var path = walk.OutOfSample.Path.ToArray();
        var winners = walk.Steps.Select((_, step) => new Tuner(Prices, Training(50 * step, 50 * step + 60)).HoldOut(Small()).Main.Best).ToArray();
        var returns = TrainingReturns.Between(Prices.Closes);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(winners.Select(winner => winner.Window).Distinct().Count(), Is.GreaterThan(1));
            Assert.That(walk.Winner.Candidate, Is.EqualTo(new Tuner(Prices, Training(339, 399)).HoldOut(Small()).Main.Winner.Candidate));
            for (var i = 0; i < path.Length - 1; i++)
            {
                var settings = winners[i / 50];
                var forecast = RollingForecaster.Estimate(returns.AsSpan(60 + i - settings.Window, settings.Window));
                var plan = new OneForecastSearch(new PlanProblem(path[i].Book, forecast, settings.Horizon, settings.RiskAversion)).Run();
                Assert.That(path[i].Weight, Is.EqualTo(plan.Level));
                Assert.That(path[i + 1].Book, Is.EqualTo(path[i].Book.Advance(plan.Level, returns[60 + i], 0, out _, out _)));
            }
        }
    }

    [TestCase("0.1:0.5:0.1", new[] { 0.1, 0.2, 0.3, 0.4, 0.5 })]
    [TestCase("2, 1e-3,1:2.4:0.5", new[] { 0.001, 1, 1.5, 2 })]
    public void Range_HoldsWhatAUserWouldType(string text, double[] expected) => Assert.That(TuneRange.Numbers("gamma", text), Is.EqualTo(expected));

    [Test]
    public void DefaultGrids_AreThePapersAndRespectTheCap()
    {
        var grid = TuneGrid.Smpc(new());

        using (Assert.EnterMultipleScope())
        {
            Assert.That(grid.Count, Is.EqualTo(27_440));
            Assert.That(grid.Describe(grid.Count - 1), Is.EqualTo("gamma 1, horizon 50, window 60"));
            Assert.That(TuneGrid.Constant(new() { MaxReturn = 3 }).Weights[^2..], Is.EqualTo(new[] { 0.33, 1 / 3.0 }));
        }
    }

    private static TuneGrid Grid(string options)
    {
        var shared = SettingsText.Parse(
            options.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault);
        var isSlow = shared.Solver == "lbfgsb" || shared.FitWindow < 250 || shared.TradeCost > 0;
        return shared.Policy == WeightPolicy.Constant ? TuneGrid.Constant(shared, "0.1:1:0.1")
            : isSlow ? TuneGrid.Smpc(shared, "0.1,1", "2,5", "5,20")
            : Small(shared);
    }

    private static Simulation Backtest(ControllerSettings controller, int from, int to, double fee = 0) =>
        Simulator.Run(Prices, new() { Controller = controller, From = Day(from), To = Day(to), Fee = fee });

    private static double Utility(Simulation run, double riskWeight) => 365 * (Returns(run).Mean() - riskWeight * Returns(run).Variance());
}

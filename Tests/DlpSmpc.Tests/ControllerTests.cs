namespace DlpSmpc.Tests;

public class ControllerTests
{
    private static readonly double[] Closes = RandomWalk.Closes(2, 200, drift: 0.003);

    [Test]
    public void Update_WeightIsZeroUntilTheWindowFills()
    {
        var weights = Run(new ControllerSettings { Window = 10 }).Select(decision => decision.Weight).ToArray();

        Assert.That(weights[..10], Is.All.Zero);
        Assert.That(weights[10], Is.Positive);
    }

    [Test]
    public void Update_AfterWarmUp_OpensWithAWeightAndNoExposure()
    {
        var controller = new Controller(new ControllerSettings());
        Array.ForEach(Closes[..controller.WarmUpCloses], controller.WarmUp);

        var first = controller.Update(Closes[controller.WarmUpCloses]);

        Assert.That((first.Book, first.Exposure, first.Weight > 0), Is.EqualTo((new Book(50, 50), 0.0, true)));
        Assert.That(() => controller.WarmUp(1), Throws.InvalidOperationException);
    }

    [Test]
    public void Update_BadClose_ChangesNothing([Values(double.NaN, 0, -1, double.PositiveInfinity, 1e300)] double close)
    {
        var controller = new Controller(new ControllerSettings());
        Array.ForEach(Closes[..^1], good => controller.Update(good));

        Assert.That(() => controller.Update(close), Throws.TypeOf<InvalidInputException>().With.Message.Contains("close"));
        Assert.That(controller.Update(Closes[^1]), Is.EqualTo(Run(new ControllerSettings())[^1]));
    }

    [Test]
    public void Update_BrokenBound_TheOtherSleeveBearsTheDeficit()
    {
        var controller = new Controller(new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1 });
        controller.Update(100);

        var decision = controller.Update(250);

        Assert.That((decision.Book, decision.BoundBroken, decision.Exposure, controller.BrokenBounds), Is.EqualTo((new Book(100, 0), true, 1.0, 1)));
    }

    [Test]
    public void Update_AfterRuin_StaysOut()
    {
        var controller = new Controller(new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1, LongShare = 0 });
        controller.Update(100);
        controller.Update(250);

        var decision = controller.Update(50);

        Assert.That((decision.IsRuined, decision.Weight, decision.Exposure), Is.EqualTo((true, 0.0, 0.0)));
    }

    [TestCase(0.4, 1, SolverExit.IterationLimit, 0.4)]
    [TestCase(0.4, -1, SolverExit.IterationLimit, 0)]
    [TestCase(0.4, double.NaN, SolverExit.NotFinite, 0)]
    [TestCase(7, 1, SolverExit.Converged, 0)]
    public void Update_SolverFailure_IsCountedAndFollowedOnlyIfItPays(double weight, double gain, SolverExit exit, double expected)
    {
        var controller = new Controller(new ControllerSettings { Window = 2 }, solver: new FixedSolver(weight, new SolverResult(gain, exit, 1)));
        Array.ForEach(Closes[..4], close => controller.Update(close));

        Assert.That((controller.Current.Weight, controller.SolverFailures), Is.EqualTo((expected, 2)));
    }

    [Test]
    public void Update_FailedFit_IsCountedAndItsForecastStillUsed()
    {
        var controller = new Controller(new ControllerSettings(), new UnconvergedForecaster());
        Array.ForEach(Closes[..20], close => controller.Update(close));

        Assert.That((controller.SolverFailures, controller.Current.SolverExit), Is.EqualTo((2, SolverExit.FitFailed)));
        Assert.That(controller.Current.Weight, Is.EqualTo(Run(new ControllerSettings())[19].Weight).And.Positive);
    }

    [Test]
    public void Tranches_ResplitInTurn()
    {
        var controller = new Controller(new ControllerSettings { Policy = WeightPolicy.Constant, Tranches = 3, ResplitEvery = 6 });
        var even = Closes[..9].Select(close =>
        {
            controller.Update(close);
            return string.Concat(controller.Save().Tranches.Select(tranche => tranche.Book.Imbalance == 0 ? 'x' : '-'));
        });

        Assert.That(string.Join(' ', even), Is.EqualTo("xxx --- -x- --- --x --- x-- --- -x-"));
    }

    [Test]
    public void RelativeRisk_MakesTheWeightIndependentOfTheBooksSize([Values] bool relative)
    {
        double WeightAt(double scale)
        {
            var controller = new Controller(new ControllerSettings { RelativeRisk = relative, Window = 2 });
            controller.Restore(new ControllerState(5, 100, [0.01, 0.03], [new TrancheState(new Book(70 * scale, 30 * scale), 0, 0)], 0, 0));
            return controller.Update(99).Weight;
        }

        Assert.That(WeightAt(10) / WeightAt(1), relative ? Is.EqualTo(1).Within(1e-12) : Is.LessThan(0.5));
    }

    [Test]
    public void TradeCost_TheHigherTheLessTurnover()
    {
        double Turnover(double rate)
        {
            var run = Run(new ControllerSettings { TradeCost = rate });
            return run.Zip(run.Skip(1), (before, after) => Math.Abs(after.Exposure - before.Exposure)).Sum();
        }

        Assert.That(new[] { 0, 0.005, 0.02, 0.08 }.Select(Turnover), Is.Ordered.Descending.And.Unique.And.All.Positive);
    }

    [Test]
    public void Restore_StateThatCantBeOurs()
    {
        var controller = new Controller(new ControllerSettings { Window = 2 });
        Array.ForEach(Closes[..5], close => controller.Update(close));
        var good = controller.Save();
        ControllerState[] bad =
        [
            good with { Bars = -1 }, good with { LastClose = 0 }, good with { Returns = [0.1] }, good with { Returns = [0.1, double.NaN] },
            good with { Returns = null }, good with { Tranches = [] }, good with { Tranches = [good.Tranches[0] with { Weight = 2 }] },
        ];

        foreach (var state in bad)
        {
            Assert.That(() => controller.Restore(state), Throws.TypeOf<InvalidInputException>().With.Message.Contains("saved"));
        }
    }

    private static Decision[] Run(ControllerSettings settings) => [.. Closes.Select(new Controller(settings).Update)];

    private sealed class UnconvergedForecaster : IForecaster
    {
        public int Window => 18;

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            steps.Fill(RollingForecaster.Estimate(returns));
            return false;
        }
    }

    private sealed class FixedSolver(double weight, SolverResult result) : IPlanSolver
    {
        public SolverResult Solve(in PlanProblem problem, Span<double> weights)
        {
            weights.Fill(weight);
            return result;
        }
    }
}

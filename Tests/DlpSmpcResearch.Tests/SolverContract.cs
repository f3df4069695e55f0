using DlpSmpc;

namespace DlpSmpcResearch.Tests;

/// <summary>What every solver promises.</summary>
public abstract class SolverContract(string name, SolverExit success, int problemsPerTest)
{
    private static readonly int[] Horizons = [1, 2, 3, 5, 12, 29, 50];

    [Test]
    public void Catalog_ListsIt() => Assert.That(SolverCatalog.Names, Does.Contain(name));

    [Test]
    public void Solve_EndsFeasibleAndStationary([Values] ForecastPath path)
    {
        var random = new Random(1);
        var solver = SolverCatalog.Create(name);
        for (var i = 0; i < problemsPerTest; i++)
        {
            AssertSound(solver, RandomProblems.Draw(random, path, Horizons));
        }
    }

    [TestCase(60, 40, 0.01, 0, 1, TestName = "Solve_NoRisk_TakesTheCap")]
    [TestCase(60, 40, 0, 0.01, 0, TestName = "Solve_NoMean_TakesNothing")]
    [TestCase(50, 50, 0, 0.01, 0, TestName = "Solve_NoMeanAndEqualSleeves_TakesNothing")]
    [TestCase(60, 40, 0, 0, 0, TestName = "Solve_FlatPrices_TakesNothing")]
    [TestCase(0, 100, 0.01, 0.0001, 0, TestName = "Solve_OnlyTheLosingSleeve_TakesNothing")]
    [TestCase(0, 0, 0.01, 0.0001, 0, TestName = "Solve_EmptyBook_TakesNothing")]
    public void Solve_DegenerateProblem(double longSleeve, double shortSleeve, double mean, double variance, double shareOfCap)
    {
        var problem = new PlanProblem(new Book(longSleeve, shortSleeve), new Forecast(mean, variance), 10, 0.1, 0.7);
        Assert.That(AssertSound(SolverCatalog.Create(name), problem), Is.All.EqualTo(shareOfCap * 0.7));
    }

    [TestCase(0.002, 0.001, 29, 0.1, TestName = "Solve_DailyBars_FindsTheBestPlan")]
    [TestCase(1e-6, 1e-6, 29, 0.1, TestName = "Solve_MinuteBars_FindsTheBestPlan")]
    [TestCase(0.002, 0.001, 1, 0.1, TestName = "Solve_OneStep_FindsTheBestPlan")]
    [TestCase(0.002, 0.001, 29, 1e9, TestName = "Solve_ExtremeRiskAversion_FindsTheBestPlan")]
    [TestCase(0.5, 4, 1000, 0.1, TestName = "Solve_OverflowAtHalfTheCap_FindsTheBestPlan")]
    public void Solve_SinglePeak(double mean, double variance, int horizon, double riskAversion)
    {
        var problem = new PlanProblem(new Book(80, 30), new Forecast(mean, variance), horizon, riskAversion);
        var best = new double[horizon];
        new GlobalSolver().Solve(problem, best);

        Assert.That(AssertSound(SolverCatalog.Create(name), problem), Is.EqualTo(best).Within(1e-6 * best[0]).And.All.Positive);
    }

    [Test]
    public void Solve_GainBeyondDoubles_IsAFailure()
    {
        var weights = new double[1000];

        var result = SolverCatalog.Create(name).Solve(new PlanProblem(new Book(60, 40), new Forecast(5, 0), 1000, 0.1), weights);

        Assert.That(result.Failed, Is.True);
        Assert.That(weights, Is.All.InRange(0, 1));
    }

    [Test]
    public void Solve_DependsOnTheProblemAlone([Values] ForecastPath path)
    {
        var random = new Random(2);
        var used = SolverCatalog.Create(name);
        for (var i = 0; i < 20; i++)
        {
            var problem = RandomProblems.Draw(random, path, Horizons);
            double[] fresh = new double[problem.Horizon], dirty = [.. Enumerable.Repeat(double.NaN, problem.Horizon)];

            Assert.That(used.Solve(problem, dirty), Is.EqualTo(SolverCatalog.Create(name).Solve(problem, fresh)));
            Assert.That(dirty, Is.EqualTo(fresh));
        }
    }

    [Test]
    public void Solve_OnceWarm_AllocatesNothing([Values] ForecastPath path)
    {
        var random = new Random(3);
        var problems = Enumerable.Range(0, 10).Select(_ => RandomProblems.Draw(random, path, Horizons)).ToArray();
        var solver = SolverCatalog.Create(name);
        var weights = new double[Horizons.Max()];
        long BytesForAll()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var problem in problems)
            {
                solver.Solve(problem, weights.AsSpan(0, problem.Horizon));
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        BytesForAll();

        Assert.That(BytesForAll(), Is.Zero);
    }

    [Test]
    public void Solve_PlanOfTheWrongLength_IsRefused()
    {
        var problem = new PlanProblem(new Book(60, 40), new Forecast(0.01, 0.001), 5, 0.1);
        Assert.That(() => SolverCatalog.Create(name).Solve(problem, new double[4]), Throws.TypeOf<InvalidInputException>());
    }

    private double[] AssertSound(IPlanSolver solver, PlanProblem problem)
    {
        var weights = new double[problem.Horizon];

        var result = solver.Solve(problem, weights);

        var moments = Objective.Evaluate(problem, weights);
        var context = RandomProblems.Describe(problem);
        Assert.That(result.Exit, Is.EqualTo(success), context);
        Assert.That(weights, Is.All.InRange(0, problem.MaxWeight), context);
        Assert.That(moments.ExpectedGain, Is.GreaterThanOrEqualTo(0), context);
        Assert.That(result.Gain, Is.EqualTo(moments.Gain).Within(1e-9 * moments.ExpectedGain).And.GreaterThanOrEqualTo(0), context);
        Assert.That(RandomProblems.Unrest(problem, weights), Is.LessThan(1e-9), context);
        Assert.That(!problem.HasOneForecast || weights.SequenceEqual(weights.Order()), "Smallest first: " + context);
        return weights;
    }
}

public class GlobalSolverContract() : SolverContract("global", SolverExit.Converged, 500);

public class LbfgsbSolverContract() : SolverContract("lbfgsb", SolverExit.Converged, 500);

public class AnnealingSolverContract() : SolverContract("annealing", SolverExit.Completed, 50);

public class EvolutionSolverContract() : SolverContract("evolution", SolverExit.Completed, 50);

public class BasinHoppingSolverContract() : SolverContract("basin-hopping", SolverExit.Completed, 50);

using DlpSmpc;

namespace DlpSmpcResearch.Tests;

/// <summary>The searches themselves, which a last climb by L-BFGS-B could otherwise cover for.</summary>
public class HeuristicSolverTests
{
    private static readonly PlanProblem Daily = new(new Book(120, 40), new Forecast(0.003, 0.001), 29, 0.1);

    [TestCase("annealing", 1e-4)]
    [TestCase("evolution", 0.05)]
    [TestCase("basin-hopping", 1e-6)]
    public void Explore_NearsTheBestGainUnaided(string name, double shortfall)
    {
        var weights = new double[Daily.Horizon];
        var best = new GlobalSolver().Solve(Daily, weights).Gain;

        ((HeuristicSolver)SolverCatalog.Create(name)).Explore(Daily, weights);

        Assert.That(Objective.Evaluate(Daily, weights).Gain, Is.GreaterThan((1 - shortfall) * best));
    }

    [Test]
    public void Solve_FindsMostOfThePlansThatOneStartMisses([Values("annealing", "evolution", "basin-hopping")] string name)
    {
        var random = new Random(1);
        double Gain(IPlanSolver solver, PlanProblem problem) => solver.Solve(problem, new double[problem.Horizon]).Gain;
        bool Misses(IPlanSolver solver, PlanProblem problem) => Gain(solver, problem) < 0.999 * Gain(new GlobalSolver(), problem);
        IPlanSolver local = new LbfgsbSolver(), heuristic = SolverCatalog.Create(name);

        var hard = Enumerable.Range(0, 3000).Select(_ => RandomProblems.Draw(random, ForecastPath.Flat, 3, 8, 20)).Where(p => Misses(local, p)).ToArray();

        Assert.That(hard, Has.Length.GreaterThan(30));
        Assert.That(hard.Count(problem => Misses(heuristic, problem)), Is.LessThan(hard.Length / 2));
    }

    [Test]
    public void Calibrate_GivesTheTemperatureThatAcceptsSevenMovesInTen([Values(1e-12, 1, 1e12)] double fall)
    {
        var fallsAccepted = Math.Exp(-fall / AnnealingSolver.Calibrate([fall, fall]));
        Assert.That(2 * fallsAccepted / (1 + fallsAccepted), Is.EqualTo(0.7).Within(0.02));
    }

    [Test]
    public void BasinHopping_AllThePapersHops_FindNothingMoreOnADailyProblem()
    {
        double[] early = new double[Daily.Horizon], full = new double[Daily.Horizon];

        new BasinHoppingSolver().Solve(Daily, early);
        var result = new BasinHoppingSolver(patience: BasinHoppingSolver.MaxHops).Solve(Daily, full);

        Assert.That(result.Evaluations, Is.GreaterThan(2 * BasinHoppingSolver.MaxHops));
        Assert.That(early, Is.EqualTo(full).Within(1e-7));
    }
}

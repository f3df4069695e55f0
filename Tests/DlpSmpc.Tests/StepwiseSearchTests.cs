namespace DlpSmpc.Tests;

public class StepwiseSearchTests
{
    [Test]
    public void Solve_IsNeverBeatenOnAGrid([Values(ForecastPath.Decaying, ForecastPath.Ragged)] ForecastPath path) =>
        AssertUnbeaten(path, seed: 1, count: 150, [2, 3], (problem, _) => BruteForce.OnGrid(problem, levels: 16));

    [Test]
    public void Solve_IsNeverBeatenFromRandomStarts([Values(ForecastPath.Decaying, ForecastPath.Ragged)] ForecastPath path) =>
        AssertUnbeaten(path, seed: 2, count: 150, [2, 3, 4, 6, 12, 29], (problem, random) => BruteForce.FromRandomStarts(problem, random, starts: 6));

    [Test]
    [Explicit("Takes some minutes.")]
    public void Solve_IsNeverBeatenFromRandomStarts_AtLength([Values(ForecastPath.Decaying, ForecastPath.Ragged)] ForecastPath path) =>
        AssertUnbeaten(path, seed: 3, count: 50_000, [2, 3, 4, 6, 12, 29], (problem, random) => BruteForce.FromRandomStarts(problem, random, starts: 12));

    [Test]
    public void Solve_ForecastsThatBarelyDiffer_GainsAsMuchAsWithOneForecast()
    {
        var random = new Random(4);
        var solver = new GlobalSolver();
        for (var i = 0; i < 2000; i++)
        {
            var flat = RandomProblems.Draw(random, ForecastPath.Flat, 2, 3, 5, 12, 29);
            var steps = Enumerable.Repeat(flat[0], flat.Horizon).ToArray();
            steps[0] = new Forecast(steps[0].Mean, Math.BitIncrement(steps[0].Variance));
            var weights = new double[flat.Horizon];

            var gain = solver.Solve(new PlanProblem(flat.Book, steps, flat.RiskAversion, flat.MaxWeight), weights).Gain;

            Assert.That(gain, Is.EqualTo(solver.Solve(flat, weights).Gain).Within(1e-4).Percent, RandomProblems.Describe(flat));
        }
    }

    [Test]
    public void Solve_NoPlanCanExpectAGain_AnswersWithoutEvaluating()
    {
        double[] weights = [1, 1, 1];
        Forecast[] steps = [new(0.02, 0.001), new(0.01, 0.001), new(0.005, 0.002)];

        var result = new GlobalSolver().Solve(new PlanProblem(new Book(45, 55), steps, 0.1), weights);

        Assert.That(result, Is.EqualTo(new SolverResult(0, SolverExit.Converged, 0)));
        Assert.That(weights, Is.All.Zero);
    }

    [Test]
    public void Solve_MeansOfBothSigns_TradesOnlyTheStepsThatFavourTheLargerSleeve()
    {
        var weights = new double[4];
        Forecast[] steps = [new(-0.01, 0.001), new(0.01, 0.001), new(-0.005, 0.001), new(0.02, 0.001)];

        new GlobalSolver().Solve(new PlanProblem(new Book(20, 120), steps, 0.1), weights);

        Assert.That(weights.Select(Math.Sign), Is.EqualTo(new[] { 1, 0, 1, 0 }));
    }

    private static void AssertUnbeaten(ForecastPath path, int seed, int count, int[] horizons, Func<PlanProblem, Random, double> rival)
    {
        var random = new Random(seed);
        var solver = new GlobalSolver();
        var results = Enumerable.Range(0, count).Select(_ =>
        {
            var problem = RandomProblems.Draw(random, path, horizons);
            return (Problem: RandomProblems.Describe(problem), solver.Solve(problem, new double[problem.Horizon]).Gain, Rival: rival(problem, random));
        }).ToArray();

        Assert.That(results.Where(result => result.Rival > result.Gain * (1 + 1e-7)), Is.Empty);
        Assert.That(results.Count(result => result.Gain > 0 && result.Rival > 0.99 * result.Gain), Is.GreaterThan(count / 3), "A weak rival.");
    }
}

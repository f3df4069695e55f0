namespace DlpSmpc.Tests;

public class LbfgsbSolverTests
{
    /// <summary>The larger sleeve is on the losing side: small plans lose in expectation, and large ones are too risky.</summary>
    private static readonly PlanProblem Binding = new(new Book(45, 55), new Forecast(0.02, 0.02), 20, 0.5);

    [Test]
    public void Solve_EndsFeasibleAndStationaryOnEveryReferenceProblem()
    {
        var solver = new LbfgsbSolver();
        int misses = 0, missesOfSciPy = 0;
        foreach (var row in TestFiles.ReferenceRows("optimum.csv"))
        {
            var numbers = row[..8].Select(TestFiles.Number).ToArray();
            var problem = new PlanProblem(new Book(numbers[0], numbers[1]), new Forecast(numbers[2], numbers[3]), (int)numbers[5], numbers[4], numbers[6]);
            var weights = new double[problem.Horizon];

            var result = solver.Solve(problem, weights);

            Assert.That(result.Exit, Is.EqualTo(SolverExit.Converged));
            Assert.That(Objective.Evaluate(problem, weights).ExpectedGain, Is.GreaterThanOrEqualTo(0));
            Assert.That(RandomProblems.Unrest(problem, weights), Is.LessThan(1e-9));
            misses += result.Gain < numbers[7] - 1e-4 ? 1 : 0;
            missesOfSciPy += TestFiles.Number(row[10]) < numbers[7] - 1e-4 ? 1 : 0;
        }

        Assert.That(misses, Is.LessThan(missesOfSciPy));
    }

    [Test]
    public void ClimbFeasibly_WhereTheConstraintBinds_MeetsTheKktConditions()
    {
        var climber = new PlanClimber();
        climber.Load(Binding);
        var weights = Enumerable.Repeat(0.6, Binding.Horizon).ToArray();

        var result = climber.ClimbFeasibly(weights, penalty: 1e5, out var multiplier);

        var trace = new BookMoments[weights.Length];
        double[] slopes = new double[weights.Length], lagrangianSlopes = new double[weights.Length];
        var moments = Objective.Forward(Binding, weights, trace);
        Objective.Backward(Binding, weights, trace, 1, slopes);
        Objective.Backward(Binding, weights, trace, 1 + multiplier, lagrangianSlopes);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(result.Exit, Is.EqualTo(SolverExit.Converged));
            Assert.That(weights, Is.All.InRange(0.4, 0.6));
            Assert.That(moments.ExpectedGain, Is.Zero.Within(1e-8));
            Assert.That(multiplier, Is.Positive);
            Assert.That(slopes, Is.All.LessThan(-1));
            Assert.That(lagrangianSlopes, Is.All.Zero.Within(1e-7 * Math.Abs(slopes[0])));
        }
    }

    [Test]
    public void ClimbFeasibly_StuckWithANegativeExpectedGain_SaysSo()
    {
        // The expected gain is rising at the cap, but breaks even only beyond it.
        var climber = new PlanClimber();
        climber.Load(new PlanProblem(new Book(45, 55), new Forecast(0.008, 1e-8), 20, 0.1));

        var result = climber.ClimbFeasibly(Enumerable.Repeat(0.9, 20).ToArray(), penalty: 1, out _);

        Assert.That(result.Exit, Is.EqualTo(SolverExit.ConstraintViolated));
    }

    [Test]
    public void Finish_PlanWorseThanNotTrading_IsGivenUp()
    {
        var climber = new PlanClimber();
        climber.Load(Binding);
        var weights = Enumerable.Repeat(0.6, Binding.Horizon).ToArray();

        var result = climber.Finish(weights, climber.ClimbFeasibly(weights, penalty: 1e5, out _));

        Assert.That((result.Gain, result.Exit), Is.EqualTo((0.0, SolverExit.Converged)));
        Assert.That(weights, Is.All.Zero);
    }

    [Test]
    public void Solve_EqualSleeves_IsNotTrappedAtZero([Values(1e-5, 0.002)] double mean)
    {
        var problem = new PlanProblem(new Book(50, 50), new Forecast(mean, mean), 29, 1);
        double[] weights = new double[29], best = new double[29];

        new LbfgsbSolver().Solve(problem, weights);

        new GlobalSolver().Solve(problem, best);
        Assert.That(weights, Is.EqualTo(best).Within(1e-6).And.All.Positive);
    }
}

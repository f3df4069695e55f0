using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A random search that chooses where L-BFGS-B makes its last climb.</summary>
/// <remarks>Every solve draws the same random numbers, so the answer depends on the problem alone.</remarks>
internal abstract class HeuristicSolver : IPlanSolver
{
    private ulong _randomState;

    /// <summary>Holds the problem in hand and counts its evaluations.</summary>
    protected PlanClimber Climber { get; } = new();

    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        var moves = Explore(problem, weights);
        Climber.Tame(weights);
        var result = Climber.Finish(weights, Climber.Climb(weights));
        return new SolverResult(result.Gain, result.Failed ? result.Exit : SolverExit.Completed, result.Evaluations + moves);
    }

    /// <summary>The search without the last climb. Returns the evaluations that it made without <see cref="Climber"/>.</summary>
    public int Explore(in PlanProblem problem, Span<double> weights)
    {
        problem.RequirePlanLength(weights.Length);
        _randomState = 0;
        Climber.Load(problem);
        return Search(problem, weights);
    }

    /// <inheritdoc cref="Explore" />
    protected abstract int Search(in PlanProblem problem, Span<double> best);

    /// <summary>A number in [0, 1), by SplitMix64, which is the same on every runtime and costs nothing to seed.</summary>
    protected double Uniform()
    {
        var bits = _randomState += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (long)((bits ^ (bits >> 31)) >> 11) * (1.0 / (1L << 53));
    }

    /// <summary>A weight moved by up to <paramref name="reach"/> either way, and kept within the bounds.</summary>
    protected double Nudge(double weight, double reach, double cap) => Math.Clamp(weight + reach * (2 * Uniform() - 1), 0, cap);

    /// <summary>Metropolis' rule: takes every rise, and a fall with probability exp(rise / temperature).</summary>
    protected bool Accepts(double rise, double temperature) => rise >= 0 || (rise > -20 * temperature && Uniform() < Math.Exp(rise / temperature));
}

using DlpSmpc;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Benchmarks;

/// <summary>MathNet's dense BFGS-B, from half the cap, with the tolerances nearest to the Fortran peer's.</summary>
internal sealed class MathNetSolver : IPlanSolver
{
    private readonly PeerObjective _objective = new();
    private readonly BfgsBMinimizer _minimiser = new(gradientTolerance: 1e-5, parameterTolerance: 1e-10, functionProgressTolerance: 2.2e-9);

    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        var (posed, evaluations) = (problem, 0);
        var function = ObjectiveFunction.Gradient(point =>
        {
            evaluations++;
            var gradient = new double[point.Count];
            return (_objective.Loss(posed, point.AsArray(), gradient), Vector<double>.Build.Dense(gradient));
        });
        Vector<double> Even(double weight) => Vector<double>.Build.Dense(posed.Horizon, weight);
        try
        {
            var found = _minimiser.FindMinimum(function, Even(0), Even(problem.MaxWeight), Even(problem.MaxWeight / 2));
            found.MinimizingPoint.AsArray().CopyTo(weights);
            return new SolverResult(-found.FunctionInfoAtMinimum.Value, SolverExit.Converged, evaluations);
        }
        catch (Exception error) when (error is OptimizationException or ArgumentException)
        {
            // It throws when it gives up, and leaves no plan.
            weights.Clear();
            return new SolverResult(0, error is MaximumIterationsException ? SolverExit.IterationLimit : SolverExit.LineSearchFailed, evaluations);
        }
    }
}

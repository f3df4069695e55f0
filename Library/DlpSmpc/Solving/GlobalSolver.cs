#nullable enable
using System;

namespace DlpSmpc;

/// <summary>The default solver. It uses the problem's structure to return the best plan rather than a local maximum.</summary>
public sealed class GlobalSolver : IPlanSolver
{
    private StepwiseSearch? _stepwise;

    /// <inheritdoc />
    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        problem.RequirePlanLength(weights.Length);
        if (!problem.HasOneForecast)
        {
            return (_stepwise ??= new StepwiseSearch()).Solve(problem, weights);
        }

        var search = new OneForecastSearch(problem);
        var plan = search.Run();
        weights.Fill(plan.Level);
        weights[^1] = plan.Last;
        return new SolverResult(plan.Gain, search.Exit, search.Evaluations);
    }
}

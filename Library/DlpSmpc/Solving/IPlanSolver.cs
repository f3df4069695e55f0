#nullable enable
using System;

namespace DlpSmpc;

/// <summary>Finds a plan for one bar's problem. An instance may keep work space, so give each thread its own.</summary>
public interface IPlanSolver
{
    /// <summary>
    /// Writes a plan within the bounds into <paramref name="weights"/>, which has one entry for each step.
    /// The answer depends on the problem alone. With one forecast for all steps it is ordered smallest first.
    /// Failing to converge is a result, not an exception.
    /// </summary>
    SolverResult Solve(in PlanProblem problem, Span<double> weights);
}

/// <summary>Why a solver stopped.</summary>
public enum SolverExit
{
    /// <summary>It met its convergence test.</summary>
    Converged,

    /// <summary>A heuristic with no convergence test ran its whole schedule.</summary>
    Completed,

    /// <summary>It ran out of iterations. This and the later reasons are failures.</summary>
    IterationLimit,

    /// <summary>No step along the search direction improved the plan.</summary>
    LineSearchFailed,

    /// <summary>The plan's expected gain was still negative, or a weight was out of bounds.</summary>
    ConstraintViolated,

    /// <summary>The objective overflowed.</summary>
    NotFinite,

    /// <summary>The forecaster's fit didn't converge, whatever the solver then did.</summary>
    FitFailed,
}

/// <summary>The outcome of one solve.</summary>
/// <param name="Gain">The plan's objective less the present total, J − V.</param>
/// <param name="Exit">Why the solver stopped.</param>
/// <param name="Evaluations">How often it evaluated the objective.</param>
public readonly record struct SolverResult(double Gain, SolverExit Exit, int Evaluations)
{
    /// <summary>Whether the solver stopped without meeting its own test.</summary>
    public bool Failed => Exit is not (SolverExit.Converged or SolverExit.Completed);
}

using DlpSmpc;

namespace Benchmarks;

/// <summary>The objective that the peers minimise: our own, so that only the solvers differ.</summary>
internal sealed class PeerObjective
{
    private readonly BookMoments[] _trace = new BookMoments[PlanProblem.MaxHorizon];

    /// <summary>Minus the gain, and its gradient.</summary>
    public double Loss(in PlanProblem problem, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        var gain = Objective.Forward(problem, weights, _trace).Gain;
        Objective.Backward(problem, weights, _trace, 1, gradient);
        foreach (ref var slope in gradient)
        {
            slope = -slope;
        }

        return -gain;
    }
}

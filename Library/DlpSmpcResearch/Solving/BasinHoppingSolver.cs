using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Wales and Doye's basin hopping over L-BFGS-B, with the paper's temperature, step and limit of hops.</summary>
/// <param name="patience">It stops after this many hops in a row without a better plan. The paper never stops early.</param>
internal sealed class BasinHoppingSolver(int patience = 10) : HeuristicSolver
{
    public const int MaxHops = 1000;

    private const double Temperature = 5, Step = 0.3;

    /// <summary>A hop's climb need only tell one basin from another. The last climb is to full precision.</summary>
    private const double HopTolerance = 1e-5;

    protected override int Search(in PlanProblem problem, Span<double> best)
    {
        Span<double> current = stackalloc double[best.Length], trial = stackalloc double[best.Length];
        current.Fill(problem.MaxWeight / 2);
        var currentGain = Settle(current);
        var bestGain = currentGain;
        current.CopyTo(best);
        for (int hop = 1, lastRecord = 0; hop <= MaxHops && hop - lastRecord <= patience; hop++)
        {
            for (var i = 0; i < trial.Length; i++)
            {
                trial[i] = Nudge(current[i], Step, problem.MaxWeight);
            }

            var gain = Settle(trial);
            if (gain > bestGain)
            {
                // Reaching the same top a little more exactly is no new record.
                lastRecord = gain - bestGain > HopTolerance * Math.Abs(bestGain) ? hop : lastRecord;
                bestGain = gain;
                trial.CopyTo(best);
            }

            if (Accepts(gain - currentGain, Temperature))
            {
                currentGain = gain;
                trial.CopyTo(current);
            }
        }

        return 0;
    }

    private double Settle(Span<double> plan)
    {
        Climber.Tame(plan);
        return Climber.Climb(plan, HopTolerance).Gain;
    }
}

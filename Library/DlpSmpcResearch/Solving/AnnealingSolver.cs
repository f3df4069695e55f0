using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Simulated annealing with the paper's geometric cooling, moving one weight at a time.</summary>
/// <remarks>
/// The steps' random maps commute, so a sweep that keeps the moments before and after each step scores a move in O(1).
/// </remarks>
internal sealed class AnnealingSolver : HeuristicSolver
{
    /// <summary>The paper's β, from its range of 0.90 to 0.99.</summary>
    private const double Cooling = 0.9;

    /// <summary>The share of moves accepted at the first temperature, from the paper's range of 0.6 to 0.8.</summary>
    private const double FirstAcceptance = 0.7;

    private const int SweepsPerTemperature = 2, MaxTemperatures = 200, CalibrationMoves = 64;

    /// <summary>The search is frozen once no weight's moves reach further than this share of the cap.</summary>
    private const double FrozenReach = 1e-3;

    /// <summary>The temperature at which these moves would be accepted at the rate <see cref="FirstAcceptance"/>.</summary>
    public static double Calibrate(ReadOnlySpan<double> falls)
    {
        // The rate rises with the temperature, so bisect on its binary exponent.
        double low = -1000, high = 1000;
        while (high - low > 0.05)
        {
            var middle = (low + high) / 2;
            var temperature = Math.Pow(2, middle);
            var accepted = 0.0;
            foreach (var fall in falls)
            {
                accepted += fall > 0 ? Math.Exp(-fall / temperature) : 0;
            }

            // In a walk that has settled, each accepted fall is matched by a rise: a share a of falls gives 2a / (1 + a) of moves.
            var share = accepted / falls.Length;
            (low, high) = 2 * share / (1 + share) < FirstAcceptance ? (middle, high) : (low, middle);
        }

        return Math.Pow(2, high);
    }

    protected override int Search(in PlanProblem problem, Span<double> best)
    {
        Span<double> plan = stackalloc double[best.Length], reaches = stackalloc double[best.Length];
        Span<BookMoments> tails = stackalloc BookMoments[best.Length];
        plan.Fill(problem.MaxWeight / 2);
        Climber.Tame(plan);
        plan.CopyTo(best);
        reaches.Fill(2 * plan[0]);
        var frozen = FrozenReach * reaches[0];
        var bestGain = Climber.Score(plan).Gain;
        var temperature = FirstTemperature(problem, plan, bestGain, reaches[0]);
        var sweeps = 0;
        while (sweeps < SweepsPerTemperature * MaxTemperatures && reaches.ContainsAnyExceptInRange(0, frozen))
        {
            var gain = Sweep(problem, plan, reaches, tails, temperature);
            if (gain > bestGain)
            {
                bestGain = gain;
                plan.CopyTo(best);
            }

            temperature *= ++sweeps % SweepsPerTemperature == 0 ? Cooling : 1;
        }

        return sweeps * plan.Length;
    }

    private double FirstTemperature(in PlanProblem problem, Span<double> plan, double gain, double reach)
    {
        // A move that rises would fall by as much in reverse, so every move gives a sample.
        Span<double> falls = stackalloc double[CalibrationMoves];
        var count = 0;
        for (var move = 0; move < falls.Length; move++)
        {
            ref var weight = ref plan[move % plan.Length];
            var before = weight;
            weight = Nudge(weight, reach, problem.MaxWeight);
            falls[count] = Math.Abs(Climber.Score(plan).Gain - gain);
            count += falls[count] is > 0 and <= double.MaxValue ? 1 : 0;
            weight = before;
        }

        return count > 0 ? Calibrate(falls[..count]) : 0;
    }

    /// <summary>Offers each weight one move, and returns the plan's gain after them.</summary>
    private double Sweep(in PlanProblem problem, Span<double> plan, Span<double> reaches, Span<BookMoments> tails, double temperature)
    {
        // A book of sum 1 and difference 0 turns into the map of the steps that it goes through.
        var tail = new BookMoments(new Book(0.5, 0.5));
        for (var i = plan.Length - 1; i >= 0; i--)
        {
            tails[i] = tail;
            tail.Advance(problem[i], plan[i]);
        }

        var head = new BookMoments(problem.Book);
        for (var i = 0; i < plan.Length; i++)
        {
            ref readonly var after = ref tails[i];
            var step = problem[i];
            var kept = head.Map(after.Score(0).ExpectedGain, after.Difference, after.SumVariance, after.DifferenceVariance, after.Covariance);
            var moved = kept;
            var weight = Nudge(plan[i], reaches[i], problem.MaxWeight);
            kept.Advance(step, plan[i]);
            moved.Advance(step, weight);
            var isTaken = weight != plan[i] && Accepts(moved.Score(problem.RiskAversion).Gain - kept.Score(problem.RiskAversion).Gain, temperature);
            plan[i] = isTaken ? weight : plan[i];

            // The reach settles where about a quarter of the moves are taken.
            reaches[i] = Math.Min(problem.MaxWeight, reaches[i] * (isTaken ? 1.35 : 0.9));
            head.Advance(step, plan[i]);
        }

        return head.Score(problem.RiskAversion).Gain;
    }
}

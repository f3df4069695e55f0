namespace DlpSmpc.Tests;

/// <summary>Searches that know nothing of the solvers' starts, nor of L-BFGS-B.</summary>
internal static class BruteForce
{
    /// <summary>The best gain on a grid over all the weights, finer near 0.</summary>
    public static double OnGrid(PlanProblem problem, int levels)
    {
        var weights = new double[problem.Horizon];
        double Best(int step) => step == weights.Length ? Objective.Evaluate(problem, weights).Gain : Enumerable.Range(0, levels).Max(level =>
        {
            weights[step] = problem.MaxWeight * Math.Pow(level / (levels - 1.0), 3);
            return Best(step + 1);
        });
        return Best(0);
    }

    /// <summary>The best gain by coordinate ascent from random plans: dense, sparse, and on either sign of the mean.</summary>
    public static double FromRandomStarts(PlanProblem problem, Random random, int starts) => Enumerable.Range(0, starts).Max(start =>
    {
        var level = start < 2 ? 1 : Math.Pow(random.NextDouble(), 4);
        var sign = start % 3 == 2 ? 0 : 1 - 2 * (start % 3);
        var weights = Enumerable.Range(0, problem.Horizon)
            .Select(i => sign * problem[i].Mean < 0 ? 0 : problem.MaxWeight * level * (start < 2 ? 1 : random.NextDouble())).ToArray();
        for (var peaks = start < 2 ? 0 : random.Next(3); peaks > 0; peaks--)
        {
            weights[random.Next(weights.Length)] = problem.MaxWeight;
        }

        return Ascend(problem, weights, random);
    });

    /// <summary>The gain is a concave quadratic in each weight, so three values give that weight's best.</summary>
    private static double Ascend(PlanProblem problem, double[] weights, Random random)
    {
        var order = Enumerable.Range(0, weights.Length).ToArray();
        var gain = double.NegativeInfinity;
        for (var sweep = 0; sweep < 40; sweep++)
        {
            random.Shuffle(order);
            foreach (var i in order)
            {
                double At(double share)
                {
                    weights[i] = share * problem.MaxWeight;
                    return Objective.Evaluate(problem, weights).Gain;
                }

                var (low, middle, high) = (At(0), At(0.5), At(1));
                var bend = 4 * (2 * middle - low - high);
                weights[i] = problem.MaxWeight * (bend > 0 ? Math.Clamp(0.5 + (high - low) / bend, 0, 1) : high > low ? 1 : 0);
            }

            var before = gain;
            gain = Objective.Evaluate(problem, weights).Gain;
            if (gain - before <= 1e-9 * Math.Abs(gain))
            {
                break;
            }
        }

        return gain;
    }
}

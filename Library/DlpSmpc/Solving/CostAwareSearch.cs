#nullable enable
using System;

namespace DlpSmpc;

/// <summary>What it costs, in model money, to move from the position now held to a new weight.</summary>
/// <param name="Rate">The rate on net notional traded.</param>
/// <param name="Held">The net notional now held, after the last bar's move.</param>
/// <param name="PaperRate">The paper's ε.</param>
/// <param name="PreviousWeight">The weight held over the last bar.</param>
internal readonly record struct TradeCost(double Rate, double Held, double PaperRate, double PreviousWeight)
{
    public double Of(Book book, double weight) =>
        Rate * Math.Abs(weight * book.Imbalance - Held) + PaperRate * book.Total * Math.Abs(weight - PreviousWeight);

    /// <summary>The cost's slope at a weight that is not one of its two kinks.</summary>
    public double Slope(Book book, double weight) =>
        Rate * book.Imbalance * Math.Sign(weight * book.Imbalance - Held) + PaperRate * book.Total * Math.Sign(weight - PreviousWeight);
}

/// <summary>Maximises the gain less the cost of trading into the plan.</summary>
/// <remarks>
/// The plan holds one weight throughout. A plan that could change its weight later for free would always put the
/// trade off until the next bar, and so never make it.
/// </remarks>
internal static class CostAwareSearch
{
    private const int Cells = 24;

    public static SolverResult Solve(in PlanProblem problem, TradeCost cost, Span<double> weights)
    {
        // The cost is linear between its kinks. Those and a grid that is finer near 0 cut [0, cap] into smooth cells.
        Span<double> knots = stackalloc double[Cells + 3];
        for (var i = 0; i <= Cells; i++)
        {
            knots[i] = problem.MaxWeight * i * i / (Cells * Cells);
        }

        knots[^2] = problem.Book.Imbalance == 0 ? 0 : Math.Clamp(cost.Held / problem.Book.Imbalance, 0, problem.MaxWeight);
        knots[^1] = Math.Min(cost.PreviousWeight, problem.MaxWeight);
        knots.Sort();

        double bestWeight = 0, bestGain = -cost.Of(problem.Book, 0);
        var evaluations = knots.Length;
        var slopeBefore = Even(problem, 0, weights).Slope;
        for (var i = 1; i < knots.Length; i++)
        {
            double low = knots[i - 1], high = knots[i];
            var (gain, slope) = Even(problem, high, weights);
            var costSlope = cost.Slope(problem.Book, (low + high) / 2);
            if (slopeBefore > costSlope && slope < costSlope)
            {
                // The cell holds a maximum, which beats both its ends.
                while (high - low > 1e-12 * knots[i])
                {
                    var middle = (low + high) / 2;
                    (low, high) = Even(problem, middle, weights).Slope > costSlope ? (middle, high) : (low, middle);
                    evaluations++;
                }

                gain = Even(problem, high, weights).Gain;
            }

            gain -= cost.Of(problem.Book, high);
            if (gain > bestGain)
            {
                (bestWeight, bestGain) = (high, gain);
            }

            slopeBefore = slope;
        }

        weights.Fill(bestWeight);
        return new SolverResult(bestGain, double.IsFinite(bestGain) ? SolverExit.Converged : SolverExit.NotFinite, evaluations);
    }

    private static (double Gain, double Slope) Even(in PlanProblem problem, double weight, Span<double> weights)
    {
        if (problem.HasOneForecast && problem.Horizon > 1)
        {
            var rest = PairObjective.Hold(new BookMoments(problem.Book), problem[0], weight, problem.Horizon - 2);
            var pair = new PairObjective(rest, problem[0], problem.RiskAversion);
            return (pair.Gain(weight, weight), problem.Horizon * pair.Slope(weight, weight));
        }

        Span<double> gradient = stackalloc double[problem.Horizon];
        weights.Fill(weight);
        var gain = Objective.Evaluate(problem, weights, gradient).Gain;
        var slope = 0.0;
        foreach (var part in gradient)
        {
            slope += part;
        }

        return (gain, slope);
    }
}

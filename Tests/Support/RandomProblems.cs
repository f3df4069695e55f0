using DlpSmpc;

namespace TestSupport;

/// <summary>How the forecasts of a random problem vary from step to step.</summary>
public enum ForecastPath
{
    /// <summary>One forecast throughout.</summary>
    Flat,

    /// <summary>Mean and variance decay towards long-run values, as with AR(1) and GARCH.</summary>
    Decaying,

    /// <summary>Each step is drawn afresh.</summary>
    Ragged,
}

/// <summary>Seeded problems from minute bars to wild days, and the checks that any answer must pass.</summary>
internal static class RandomProblems
{
    public static PlanProblem Draw(Random random, ForecastPath path, params int[] horizons)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double Signed(double size) => random.Next(2) == 0 ? size : -size;
        var deviation = Between(1e-4, 0.2);
        Forecast Next() => new(Signed(deviation * Between(0.005, 1.5)), Math.Pow(deviation * Between(0.4, 2.5), 2));

        var (first, last) = (Next(), Next());
        var (meanMemory, varianceMemory) = (1.5 * random.NextDouble() - 0.6, 1 - Between(0.01, 0.5));
        var steps = Enumerable.Range(0, horizons[random.Next(horizons.Length)]).Select(i => path switch
        {
            ForecastPath.Flat => first,
            ForecastPath.Ragged => Next(),
            _ => new Forecast(
                last.Mean + (first.Mean - last.Mean) * Math.Pow(meanMemory, i),
                last.Variance + (first.Variance - last.Variance) * Math.Pow(varianceMemory, i)),
        }).ToArray();
        var longShare = random.Next(20) switch { 0 => 0.5, 1 => random.Next(2), _ => (1 + Signed(Between(deviation / 100, 1))) / 2 };
        var total = Between(30, 1000);
        return new PlanProblem(new Book(total * longShare, total * (1 - longShare)), steps, Between(0.01, 10), random.Next(3) == 0 ? 0.6 : 1);
    }

    /// <summary>The steepest slope along which a weight could still move, relative to the most that the means could give.</summary>
    public static double Unrest(PlanProblem problem, double[] weights)
    {
        var gradient = new double[weights.Length];
        var moments = Objective.Evaluate(problem, weights, gradient);
        var steepest = gradient.Select((slope, i) => weights[i] == (slope > 0 ? problem.MaxWeight : 0) ? 0 : Math.Abs(slope)).Max();
        var means = Enumerable.Range(0, problem.Horizon).Select(i => Math.Abs(problem[i].Mean)).ToArray();
        var imbalance = Math.Abs(problem.Book.LongSleeve - problem.Book.ShortSleeve) + (problem.Book.Total + moments.ExpectedGain) * means.Sum();
        return steepest == 0 ? 0 : steepest / (means.Max() * imbalance);
    }

    public static string Describe(PlanProblem problem) =>
        $"{problem.Book} gamma={problem.RiskAversion} cap={problem.MaxWeight} H={problem.Horizon} first={problem[0]} last={problem[problem.Horizon - 1]}";
}

using MathNet.Numerics.Statistics;

namespace DlpSmpcResearch;

/// <summary>The figures of a group of runs, which may be empty.</summary>
internal sealed class Outcomes(IReadOnlyList<Outcome> runs)
{
    public IReadOnlyList<Outcome> Runs => runs;

    public int Count => runs.Count;

    public int Losing => runs.Count(run => run.Return < 0);

    public int Ruined => runs.Count(run => run.IsRuined);

    /// <summary>The number of runs that never held a position.</summary>
    public int Idle => runs.Count(run => !run.Traded);

    public long SolverFailures => runs.Sum(run => (long)run.SolverFailures);

    /// <summary>Total return at a quantile: 0 for the worst and 1 for the best. NaN for no runs.</summary>
    public double Return(double quantile) => Quantile(runs.Select(run => run.Return), quantile);

    /// <summary>The Sharpe ratio at a quantile. A run that has none counts as 0, like cash; if no run has one, the result is null.</summary>
    public double? Sharpe(double quantile) =>
        runs.Any(run => run.Metrics.Sharpe is not null) ? Quantile(runs.Select(run => run.Metrics.Sharpe ?? 0), quantile) : null;

    public double Drawdown(double quantile) => Quantile(runs.Select(run => run.Metrics.MaxDrawdown), quantile);

    /// <summary>Equity over capital at a quantile, mark by mark. It is no single run's path.</summary>
    public double[] Growth(double quantile) =>
        [.. Enumerable.Range(0, runs[0].Growth.Length).Select(mark => Quantile(runs.Select(run => run.Growth[mark]), quantile))];

    /// <summary>"51 of 121 runs lose money; returns range from -18.6% to +131.3%, median +6.3%".</summary>
    public string Describe() => Count == 1
        ? $"the one run returns {Percent(runs[0].Return)}"
        : $"{(Losing == 0 ? "none" : Losing)} of {Count} runs {(Losing > 1 ? "lose" : "loses")} money; " +
            $"returns range from {Percent(Return(0))} to {Percent(Return(1))}, median {Percent(Return(0.5))}";

    /// <summary>A return for a sentence. A small one keeps two digits, so that a loss never reads as 0.</summary>
    public static string Percent(double fraction) =>
        (fraction > 0 ? "+" : "") + Figure.Number(100 * fraction + 0, Math.Abs(fraction) < 0.01 ? "G2" : "0.0") + "%";

    /// <summary>Interpolates linearly between ranks, as NumPy and spreadsheets do.</summary>
    private static double Quantile(IEnumerable<double> values, double quantile) => values.QuantileCustom(quantile, QuantileDefinition.R7);
}

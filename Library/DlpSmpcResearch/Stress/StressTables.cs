namespace DlpSmpcResearch;

/// <summary>The stress tests' tables, as the terminal and the report both show them.</summary>
internal static class StressTables
{
    public static IReadOnlyList<string> RangeHeaders { get; } =
        ["Test", "Runs", "Losing", "Worst", "Median", "Best", "Worst Sharpe", "Median Sharpe", "Ruined"];

    public static IReadOnlyList<string> RunHeaders { get; } = ["Run", "Total return", "Sharpe", "Sortino", "Max drawdown"];

    /// <summary>One row for each test that gave a range of outcomes.</summary>
    public static IEnumerable<string[]> Ranges(StressResult result)
    {
        (string Title, Outcomes Runs)[] tests =
            [("Start dates", result.Starts.Outcomes), ("Neighbouring parameters", result.Neighbours), ("Resampled prices", result.Resampled)];
        return tests.Where(test => test.Runs.Count > 0).Select(test => RangeRow(test.Title, test.Runs));
    }

    /// <summary>The costs, the delay, and buying and holding.</summary>
    public static IEnumerable<string[]> Frictions(StressResult result) =>
        Runs(result, result.Costs.Runs.Append(result.Delayed)).Append(RunRow("Buy and hold", result.Hold));

    /// <summary>One row for each run, named by how it differs from the chosen one.</summary>
    public static IEnumerable<string[]> Runs(StressResult result, IEnumerable<Outcome> runs) =>
        runs.Select(run => RunRow(run.Trial.Label(result.Run.Settings), run));

    public static string[] RangeRow(string title, Outcomes runs) =>
    [
        title, Figure.Count(runs.Count), Figure.Count(runs.Losing),
        Figure.SignedPercent(runs.Return(0)), Figure.SignedPercent(runs.Return(0.5)), Figure.SignedPercent(runs.Return(1)),
        Figure.Number(runs.Sharpe(0)), Figure.Number(runs.Sharpe(0.5)), Figure.Count(runs.Ruined),
    ];

    private static string[] RunRow(string title, Outcome run) =>
    [
        run.IsRuined ? title + " (ruined)" : title,
        Figure.SignedPercent(run.Return), Figure.Number(run.Metrics.Sharpe), Figure.Number(run.Metrics.Sortino), Figure.Percent(run.Metrics.MaxDrawdown),
    ];
}

using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A comparison as rows of text, the same in the terminal and in the report, and as compare.csv.</summary>
internal static class ComparisonTables
{
    public static IReadOnlyList<string> ResultHeaders { get; } = ["Policy", "Total return", "Sharpe", "Sortino", "Max drawdown", "Turnover a year"];

    public static IReadOnlyList<string> SolverHeaders { get; } = ["Solver", "Mean deviation", "Max deviation", "Failed solves", "Failed with cost"];

    public static string CostCaption(Comparison comparison) =>
        $"With a cost of {Figure.Number(comparison.Settings.Controller.Cost, "R")} on changes of weight" +
        (comparison.Settings.Fee > 0 ? $" and a fee of {Figure.Number(comparison.Settings.Fee, "R")} on notional" : "");

    public static string SolverCaption(Comparison comparison) => $"Each solver's deviation in weight from {comparison.ReferenceSolver}, without cost";

    public static IEnumerable<string[]> Results(Comparison comparison, bool withCost) => comparison.Entries.Select(entry =>
    {
        var run = entry.Run(withCost);
        return new[]
        {
            entry.Name + (run.IsRuined ? " (ruined)" : ""), Figure.SignedPercent(run.Metrics.TotalReturn), Figure.Number(run.Metrics.Sharpe),
            Figure.Number(run.Metrics.Sortino), Figure.Percent(run.Metrics.MaxDrawdown), Figure.Number(run.YearlyTurnover, "#,0.0'×'"),
        };
    });

    public static IEnumerable<string[]> Solvers(Comparison comparison) => comparison.Solvers.Select(entry => new[]
    {
        entry.Contender.Controller.Solver, Small(entry.Deviation?.Mean), Small(entry.Deviation?.Max),
        Figure.Count(entry.WithoutCost.SolverFailures), Figure.Count(entry.WithCost.SolverFailures),
    });

    /// <summary>Writes two rows for each entry, without cost and then with it, with every digit. What is undefined is empty.</summary>
    public static void WriteCsv(string path, Comparison comparison) => AtomicFile.Write(path, writer =>
    {
        writer.WriteLine("policy,solver,cost,fee,totalReturn,sharpe,sortino,maxDrawdown,volatility,turnover,ruined,solverFailures,meanDeviation,maxDeviation");
        foreach (var entry in comparison.Entries)
        {
            Row(entry.WithoutCost, 0, 0, entry.Deviation);
            Row(entry.WithCost, comparison.Settings.Controller.Cost, comparison.Settings.Fee, null);

            void Row(ComparedRun run, double cost, double fee, WeightDeviation? deviation) => writer.WriteLine(string.Join(
                ',',
                SettingsText.Spell(entry.Contender.Policy),
                entry.Contender.Solver,
                Exact(cost, fee, run.Metrics.TotalReturn, run.Metrics.Sharpe, run.Metrics.Sortino, run.Metrics.MaxDrawdown, run.Metrics.Volatility),
                Exact(run.YearlyTurnover),
                run.IsRuined ? "true" : "false",
                Exact(run.SolverFailures, deviation?.Mean, deviation?.Max)));
        }
    });

    /// <summary>Numbers as CSV cells.</summary>
    public static string Exact(params double?[] values) =>
        string.Join(',', values.Select(value => value is { } known && double.IsFinite(known) ? known.ToString(CultureInfo.InvariantCulture) : ""));

    private static string Small(double? value) => Figure.Number(value, value == 0 ? "0" : value < 1e-3 ? "0.0e0" : "0.0000");
}

using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A table that the terminal and the report both show.</summary>
internal sealed record TuneTable(string Title, IReadOnlyList<string> Headers, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>A tuning result in words and tables.</summary>
internal sealed class TuneText(TuneResult result)
{
    private static readonly string[] MetricHeaders = ["Total return", "Sharpe", "Sortino", "Max drawdown"];

    private readonly TunedPolicy _main = result.Main;

    public string Winner => _main.Grid.Describe(_main.Winner.Candidate);

    public string TrainingPeriod => Span(_main.Winner.From, _main.Winner.To);

    public static string Score(double score) => Figure.Number(score, "0.0000");

    /// <summary>What was searched, and how it was scored.</summary>
    public string Method()
    {
        var settings = result.Settings;
        var measure = settings.Measure == TuneMeasure.Sharpe
            ? "the Sharpe ratio"
            : string.Create(CultureInfo.InvariantCulture, $"the annual mean return less {settings.RiskWeight} x its variance");
        var starts = settings.Starts > 1 ? $", at the {SettingsText.Spell(settings.AcrossStarts)} of {settings.Starts} start dates" : "";
        var bars = _main.Search.FoldEdges[^1] - _main.Search.FoldEdges[0];
        var period = result.IsWalkForward ? $"each of {_main.Steps.Count + 1} windows of {Figure.Count(bars, "bar")}" : TrainingPeriod;
        return $"Searched {Figure.Count(_main.Grid.Count, "configuration")} on {period} ({Figure.Count(_main.Solves, "solve")}). " +
            $"The score is {measure}, averaged over {Figure.Count(settings.Folds, "fold")}{starts}.";
    }

    /// <summary>How far the winner can be trusted.</summary>
    public IEnumerable<string> Verdict()
    {
        var winner = _main.Winner;
        yield return winner.DeflatedSharpe is { } deflated
            ? $"Deflated Sharpe ratio {Figure.Number(deflated)}: the training Sharpe of {Figure.Number(winner.Training.Sharpe)} " +
                $"{(deflated >= 0.95 ? "is clearly" : "is not clearly")} above the {Figure.Number(winner.LuckySharpe)} that luck alone would give " +
                $"the best of {Figure.Count(_main.Grid.Count, "trial")} (that takes 0.95)."
            : "The deflated Sharpe ratio is undefined, because the winner's returns don't vary.";
        yield return winner.OverfitProbability is { } probability
            ? $"Probability of backtest overfitting {Figure.Number(probability)}: the chance that the winner on half of the training bars " +
                "is no better than the median candidate on the other half. Picking at random gives 0.50."
            : "The probability of backtest overfitting is undefined: it needs two candidates, and two returns in each block.";
        if (AtEdge().ToArray() is [_, ..] names)
        {
            yield return $"The winner lies at the edge of the range for {string.Join(" and ", names)}, so a wider range may pick another.";
        }
    }

    /// <summary>Each policy's winner, with the folds laid end to end.</summary>
    public TuneTable Training() => new(
        $"In training, {TrainingPeriod}",
        ["Policy", "Settings", "Score", .. MetricHeaders],
        [.. result.Policies.Select(policy =>
            Row([policy.Name, policy.Grid.Describe(policy.Winner.Candidate), Score(policy.Winner.Score)], policy.Winner.Training))]);

    /// <summary>The runs on unseen prices, or null if there are none.</summary>
    public TuneTable? OutOfSample() => result.Hold is { } hold
        ? new(
            $"{(result.IsWalkForward ? "Walk forward, out of sample" : "Held out")}, {Span(hold.Times[0], hold.Times[^1])}",
            ["Policy", .. MetricHeaders],
            [.. result.OutOfSample().Select(entry => Row([entry.Name], entry.Run.Metrics))])
        : null;

    public TuneTable Steps() => new(
        "Each stretch, under the winner of the window before it",
        ["Step", "From", "Return", .. _main.Grid.Names, "Deflated Sharpe", "Overfitting"],
        [.. _main.Steps.Select((step, i) => (string[])[
            Figure.Count(i + 1),
            Stamp.Format(step.Winner.To),
            Figure.SignedPercent(step.Return),
            .. _main.Grid.Values(step.Winner.Candidate),
            Figure.Number(step.Winner.DeflatedSharpe),
            Figure.Number(step.Winner.OverfitProbability)])]);

    public TuneTable Folds() => new(
        "The winner in each fold",
        ["Fold", "From", "Score", .. MetricHeaders],
        [.. _main.Winner.Folds.Select((fold, i) => Row([Figure.Count(i + 1), Stamp.Format(fold.From), Score(fold.Score)], fold.Metrics))]);

    public TuneTable Leaders(int count) => new(
        "The best candidates",
        ["Rank", .. _main.Grid.Names, "Score"],
        [.. _main.Leaders(count).Select((candidate, i) =>
            (string[])[Figure.Count(i + 1), .. _main.Grid.Values(candidate), Score(_main.Search.Scores[candidate])])]);

    private static string Span(DateTime from, DateTime to) => $"{Stamp.Format(from)} to {Stamp.Format(to)}";

    private static string[] Row(string[] start, Metrics metrics) =>
        [.. start, Figure.SignedPercent(metrics.TotalReturn), Figure.Number(metrics.Sharpe), Figure.Number(metrics.Sortino),
            Figure.Percent(metrics.MaxDrawdown)];

    /// <summary>The searched settings whose winning value ends a range of three or more, where the range could go further.</summary>
    private IEnumerable<string> AtEdge()
    {
        var (grid, best) = (_main.Grid, _main.Best);
        bool[] isAtEdge = grid.IsConstant
            ? [Ends(grid.Weights, best.ConstantWeight, 0, best.MaxWeight)]
            : [Ends(grid.Gammas, best.RiskAversion, 0, 1e9), Ends(grid.Horizons, best.Horizon, 1, PlanProblem.MaxHorizon),
                Ends(grid.Windows, best.Window, 2, ControllerSettings.MaxWindow)];
        return grid.Names.Where((_, i) => isAtEdge[i]);

        static bool Ends<T>(T[] range, T value, T least, T most)
            where T : IEquatable<T> =>
                range.Length > 2 && (value.Equals(range[0]) || value.Equals(range[^1])) && !value.Equals(least) && !value.Equals(most);
    }
}

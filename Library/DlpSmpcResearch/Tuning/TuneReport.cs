using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A tuning result as a page: what happened out of sample first, then the search.</summary>
internal static class TuneReport
{
    /// <summary>A longer range is thinned to this many values in a heat map, which bounds the page's size.</summary>
    private const int MaxSide = 100, MaxMaps = 12;

    private static readonly Axis Score = Axis.Number with { Title = "Score" };

    public static ReportPage Build(TuneResult result)
    {
        var (main, text) = (result.Main, new TuneText(result));
        var page = new ReportPage($"Tuning on {result.Prices.Name}", text.Method())
            .Warnings(result.Warnings())
            .Tiles(Tiles(result));
        if (!result.IsWalkForward)
        {
            page.List(text.Verdict());
        }

        if (text.OutOfSample() is { } table)
        {
            Add(page.Section("Out of sample"), table).Chart(Equity(result));
        }

        if (result.IsWalkForward)
        {
            Add(page, text.Steps()).Section("The last window")
                .Text($"These scores are in sample, from {text.TrainingPeriod}. They pick the settings to trade next and are no part of the result above.")
                .List(text.Verdict());
        }
        else
        {
            Add(Add(page.Section("Training"), text.Training()), text.Folds()).Section("Scores");
        }

        if (!main.Grid.IsConstant)
        {
            AddHeatMaps(page, main);
        }

        if (result.Policies.FirstOrDefault(policy => policy.Grid.IsConstant) is { } constant)
        {
            page.Chart(new Chart("Score of the constant weight", Axis.Number with { Title = "Weight" }, Score)
                .Line("constant", Curve.Of(constant.Grid.Count, i => constant.Grid.Weights[i], i => constant.Search.Scores[i]), Ink.Orange)
                .Mark("best", constant.Best.ConstantWeight));
        }

        var run = result.Settings.Run;
        return Add(page, text.Leaders(10)).Section("Settings").Facts([
            .. SettingsText.Fields.Select(field => (field.Name, field.Write(main.Best))),
            ("fee", Label(run.Fee)),
            ("bars-per-year", Label(main.Search.Criterion.BarsPerYear))]);
    }

    private static ReportPage Add(ReportPage page, TuneTable table) => page.Table(table.Headers, table.Rows, table.Title);

    private static IEnumerable<Tile> Tiles(TuneResult result)
    {
        var (main, winner) = (result.Main, result.Main.Winner);
        yield return new Tile(result.IsWalkForward ? "To trade next" : "Winner", string.Join(" / ", main.Grid.Values(winner.Candidate)),
            string.Join(" / ", main.Grid.Names));
        if (main.OutOfSample is { Metrics: var metrics })
        {
            yield return new Tile("Return out of sample", Figure.SignedPercent(metrics.TotalReturn),
                $"hold: {Figure.SignedPercent(result.Hold?.Metrics.TotalReturn)}");
            yield return new Tile("Sharpe out of sample", Figure.Number(metrics.Sharpe), $"hold: {Figure.Number(result.Hold?.Metrics.Sharpe)}");
        }

        var scope = result.IsWalkForward ? "last window; " : "";
        yield return new Tile("Deflated Sharpe ratio", Figure.Number(winner.DeflatedSharpe), scope + "0.95 is significant");
        yield return new Tile("Probability of overfitting", Figure.Number(winner.OverfitProbability), scope + "chance gives 0.50");
    }

    private static Chart Equity(TuneResult result)
    {
        var chart = new Chart("Equity", Axis.Time, Axis.Amount with { IsLog = true })
        {
            IsTall = true,
            Note = "No price shown here had a part in choosing the settings that traded it.",
        };
        foreach (var (name, run) in result.OutOfSample())
        {
            chart.Line(name, Curve.Of(run.Times, i => run.Path[i].Equity), name switch { "hold" => Ink.Grey, "constant" => Ink.Orange, _ => Ink.Blue });
        }

        return chart;
    }

    private static void AddHeatMaps(ReportPage page, TunedPolicy policy)
    {
        var (grid, scores) = (policy.Grid, policy.Search.Scores);
        var best = grid.Split(policy.Winner.Candidate);
        var range = (scores.Where(double.IsFinite).Min(), policy.Winner.Score);
        var gamma = Side.Of("Gamma", grid.Gammas, best.Gamma, MaxSide);
        var horizon = Side.Of("Horizon", [.. grid.Horizons], best.Horizon, MaxSide);
        var window = Side.Of("Window", [.. grid.Windows], best.Window, MaxSide);
        var maps = Side.Of("Gamma", grid.Gammas, best.Gamma, MaxMaps);
        const string Advice = "Trust a broad region more than a lone cell. Empty cells were ruined.";

        page.Charts(
                "Gamma",
                [.. maps.Positions.Zip(maps.Labels,
                    (g, label) => (label, Map("Score by horizon and window", Advice, window, horizon, (l, h) => grid.Candidate(g, h, l))))],
                Array.IndexOf(maps.Positions, best.Gamma))
            .Chart(Map("Score by gamma and horizon", $"At the winner's window, {policy.Best.Window}.", horizon, gamma,
                (h, g) => grid.Candidate(g, h, best.Window)))
            .Chart(Map("Score by gamma and window", $"At the winner's horizon, {policy.Best.Horizon}.", window, gamma,
                (l, g) => grid.Candidate(g, best.Horizon, l)))
            .Chart(new Chart("Scores of all candidates", Score, Axis.Number with { Title = "Candidates" }) { Note = "Holding cash scores 0." }
                .Histogram("candidates", scores).Mark("winner", policy.Winner.Score));

        Chart Map(string title, string note, Side across, Side up, Func<int, int, int> candidateAt) =>
            new Chart(title, across.Axis, up.Axis) { Note = note + across.Note + up.Note, IsTall = up.Labels.Length > 20 }
                .HeatMap(Score, across.Labels, up.Labels, (row, column) => scores[candidateAt(across.Positions[column], up.Positions[row])], range);
    }

    private static string Label(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The values of one range that a heat map shows. The winner's is always among them.</summary>
    private sealed record Side(Axis Axis, int[] Positions, string[] Labels, string Note)
    {
        public static Side Of(string title, double[] values, int winner, int most)
        {
            var stride = (values.Length - 1) / most + 1;
            int[] positions = [.. Enumerable.Range(0, values.Length).Where(i => i % stride == winner % stride)];
            var note = stride > 1 ? $" {title}: one value in {stride} is shown." : "";
            return new Side(Axis.Labels with { Title = title }, positions, Array.ConvertAll(positions, i => Label(values[i])), note);
        }
    }
}

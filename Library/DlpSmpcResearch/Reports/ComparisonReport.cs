namespace DlpSmpcResearch;

/// <summary>The report.html of a comparison.</summary>
internal static class ComparisonReport
{
    public const string DashedNote = "Dashed lines are with cost.";

    public static void Write(string path, Comparison comparison, IEnumerable<string> warnings)
    {
        var policies = comparison.Entries.Except(comparison.Solvers.Skip(1)).ToList();
        var page = new ReportPage($"Policies compared on {comparison.Asset}", AccountSections.Period(comparison.Start, comparison.End, comparison.Bars))
            .Warnings(warnings)
            .Tiles(
                Best("Highest return", policies, metrics => metrics.TotalReturn, Figure.SignedPercent),
                Best("Highest Sharpe", policies, metrics => metrics.Sharpe, value => Figure.Number(value)),
                Best("Highest Sortino", policies, metrics => metrics.Sortino, value => Figure.Number(value)),
                Best("Smallest drawdown", policies, metrics => -metrics.MaxDrawdown, value => Figure.Percent(-value)))
            .Chart(Equity("Equity", policies))
            .Section("Results")
            .Table(ComparisonTables.ResultHeaders, ComparisonTables.Results(comparison, withCost: false), "Without cost")
            .Table(ComparisonTables.ResultHeaders, ComparisonTables.Results(comparison, withCost: true), ComparisonTables.CostCaption(comparison));
        AddYears(page, policies);

        var drawdown = new Chart("Drawdown", Axis.Time, Axis.Percent) { IsTall = true, Note = "The fall from the highest equity so far, with cost." };
        var tradeOff = new Chart("Return against drawdown", Axis.Percent with { Title = "Max drawdown" }, Axis.Percent with { Title = "Total return" })
        {
            Note = "With cost. Higher and further left is better.",
        };
        foreach (var (contender, _, run, _) in policies)
        {
            drawdown.Line(contender.Name, run.Account.Underwater, contender.Ink);
            tradeOff.Points(contender.Name, [(run.Metrics.MaxDrawdown, run.Metrics.TotalReturn)], contender.Ink);
        }

        page.Section("Risk").Chart(drawdown).Chart(tradeOff);
        page.Section("Weights").Charts("Policy", [.. policies.Select(entry => (entry.Name, Weight("Weight", entry)))]);
        AddSolvers(page.Section("Solvers"), comparison);
        if (comparison.Solvers.Count() > 1)
        {
            page.Chart(Equity("Equity under each solver", comparison.Solvers));
        }

        var settings = RunSections.SettingFacts(comparison.Settings, comparison.BarsPerYear).Where(fact => fact.Name is not ("policy" or "solver"));
        page.Section("Settings").Facts(settings).Write(path);
    }

    /// <summary>Each entry's equity without cost and, dashed, with it.</summary>
    public static Chart Equity(string title, IEnumerable<ComparisonEntry> entries, string note = DashedNote)
    {
        var chart = new Chart(title, Axis.Time, Axis.Amount with { IsLog = true }) { IsTall = true, Note = note };
        foreach (var (contender, free, costed, _) in entries)
        {
            chart.Line(contender.Name, free.Account.Equity, contender.Ink);
            if (costed.Metrics != free.Metrics)
            {
                chart.Line(contender.Name, costed.Account.Equity, contender.Ink, dashed: true);
            }
        }

        return chart;
    }

    public static Chart Weight(string title, ComparisonEntry entry) =>
        new Chart(title, Axis.Time, Axis.Number) { Note = "The share of each sleeve that is invested, without cost." }
            .Area(entry.Name, entry.WithoutCost.Weight, entry.Contender.Ink);

    /// <summary>The solvers' failures and their deviations in weight, as a table and over time.</summary>
    public static void AddSolvers(ReportPage page, Comparison comparison)
    {
        page.Table(ComparisonTables.SolverHeaders, ComparisonTables.Solvers(comparison), ComparisonTables.SolverCaption(comparison));
        List<(string, Chart)> charts = [];
        foreach (var (contender, _, _, deviation) in comparison.Entries.OrderByDescending(entry => entry.Deviation?.Max))
        {
            if (deviation is not null && contender.Solver is { } solver && solver != comparison.ReferenceSolver)
            {
                var chart = new Chart($"Weight less that of {comparison.ReferenceSolver}", Axis.Time, Axis.Small)
                {
                    Note = "Each solver follows its own book, so one different weight changes every later problem.",
                };
                charts.Add((solver, chart.Line(solver, deviation.Gaps, contender.Ink)));
            }
        }

        if (charts.Count > 0)
        {
            page.Charts("Solver", charts);
        }
    }

    private static Tile Best(string label, List<ComparisonEntry> entries, Func<Metrics, double?> score, Func<double?, string> show)
    {
        var best = entries.OrderByDescending(entry => score(entry.WithCost.Metrics)).First();
        return new Tile(label + ", with cost", show(score(best.WithCost.Metrics)), score(best.WithCost.Metrics) is null ? "" : best.Name);
    }

    private static void AddYears(ReportPage page, List<ComparisonEntry> entries)
    {
        var returns = entries.ConvertAll(entry => entry.WithCost.Account.Years.ToDictionary());
        var years = returns.SelectMany(account => account.Keys).Distinct().Order().ToList();
        double? Return(int row, int column) => column > 0 && returns[column - 1].TryGetValue(years[row], out var value) ? value : null;
        page.Table(
            ["", .. entries.Select(entry => entry.Name)],
            years.Select((year, row) => (string[])[Figure.Number(year, "0"), .. entries.Select((_, i) => Figure.SignedPercent(Return(row, i + 1)))]),
            "Yearly returns, with cost",
            (row, column) => Return(row, column) is { } value ? Math.Sign(value) * Math.Sqrt(Math.Abs(value)) : 0);
    }
}

using System.Globalization;

namespace DlpSmpcResearch;

/// <summary>The parts of a report that need only equity: one account's, beside those that it is compared with.</summary>
/// <param name="accounts">The account that the report is about, then any baselines.</param>
internal sealed class AccountSections(params IReadOnlyList<AccountDigest> accounts)
{
    private static readonly (string Name, Func<AccountDigest, string> Show)[] Statistics =
    [
        ("Total return", account => Figure.SignedPercent(account.Metrics.TotalReturn)),
        ("Annual return", account => Figure.SignedPercent(account.AnnualReturn)),
        ("Annual volatility", account => Figure.Percent(account.Metrics.Volatility)),
        ("Sharpe", account => Figure.Number(account.Metrics.Sharpe)),
        ("Sharpe's standard error", account => Figure.Number(account.SharpeError)),
        ("Sortino", account => Figure.Number(account.Metrics.Sortino)),
        ("Calmar", account => Figure.Number(account.AnnualReturn / account.Metrics.MaxDrawdown)),
        ("Max drawdown", account => Figure.Percent(account.Metrics.MaxDrawdown)),
        ("Longest drawdown", account => Duration(account.Drawdowns.Longest)),
        ("Best bar", account => Figure.SignedPercent(account.BestBar)),
        ("Worst bar", account => Figure.SignedPercent(account.WorstBar)),
        ("Mean of the worst 5% of bars", account => Figure.SignedPercent(account.ExpectedShortfall)),
        ("Best month", account => Figure.SignedPercent(account.Months.Max(month => (double?)month.Return))),
        ("Worst month", account => Figure.SignedPercent(account.Months.Min(month => (double?)month.Return))),
        ("Months that gained", account => $"{account.Months.Count(month => month.Return > 0)} of {account.Months.Count()}"),
        ("Final equity", account => Figure.Money(account.Closing)),
    ];

    private AccountDigest Subject => accounts[0];

    public static string Period(DateTime start, DateTime end, int bars) => $"{Stamp.Format(start)} to {Stamp.Format(end)} · {Figure.Count(bars, "bar")}";

    /// <summary>The headline figures, each with the last baseline's under it, and the equity chart.</summary>
    public void AddHeadline(ReportPage page)
    {
        string[] names = ["Total return", "Annual return", "Annual volatility", "Sharpe", "Sortino", "Max drawdown"];
        page.Tiles(Statistics.Where(statistic => names.Contains(statistic.Name)).Select(statistic =>
            new Tile(statistic.Name, statistic.Show(Subject), accounts.Count > 1 ? $"{accounts[^1].Name} {statistic.Show(accounts[^1])}" : "")));
        var note = Subject.Bars >= Curve.MaxPoints ? "Long lines are thinned, keeping each stretch's high and low. Figures use every bar." : "";
        page.Chart(Lines(new Chart("Equity", Axis.Time, Axis.Amount with { IsLog = true }) { IsTall = true, Note = note }, account => account.Equity));
    }

    public ReportPage AddStatistics(ReportPage page) => accounts.Count == 1
        ? page.Facts(Statistics.Select(statistic => (statistic.Name, statistic.Show(Subject))))
        : page.Table(
            ["", .. accounts.Select(account => account.Name)],
            Statistics.Select(statistic => (string[])[statistic.Name, .. accounts.Select(statistic.Show)]));

    /// <summary>Drawdowns, and the rolling Sharpe ratio and volatility.</summary>
    public void AddRisk(ReportPage page)
    {
        var underwater = new Chart("Drawdown", Axis.Time, Axis.Percent) { Note = "The fall from the highest equity so far." };
        page.Section("Risk").Chart(Lines(underwater.Area(Subject.Name, Subject.Underwater, Subject.Ink), account => account.Underwater, skip: 1));
        if (Subject.Drawdowns.Deepest.Any())
        {
            var rows = Subject.Drawdowns.Deepest.Select(spell => (string[])
            [
                Figure.Percent(spell.Depth), Stamp.Format(spell.Peak), Stamp.Format(spell.Trough),
                spell.IsOver ? Stamp.Format(spell.End) : "not yet", Duration(spell.Length),
            ]);
            page.Table(["Depth", "Peak", "Trough", "Recovered", "Length"], rows, "The deepest drawdowns");
        }

        if (Subject.Bars <= Subject.RollingWindow)
        {
            page.Text("The run is too short for a rolling Sharpe ratio or volatility.");
            return;
        }

        var note = $"Annualised, over the last {Figure.Count(Subject.RollingWindow, "bar")}.";
        if (Subject.RollingSharpe.Points().Any(point => double.IsFinite(point.Y)))
        {
            var sharpe = new Chart("Rolling Sharpe", Axis.Time, Axis.Number) { Note = note + " A gap means that equity didn't vary." };
            page.Chart(Lines(sharpe, account => account.RollingSharpe));
        }

        page.Chart(Lines(new Chart("Rolling volatility", Axis.Time, Axis.Percent) { Note = note }, account => account.RollingVolatility));
    }

    /// <summary>Returns by year and by month.</summary>
    public void AddCalendar(ReportPage page)
    {
        var yearly = new Chart("Yearly returns", Axis.Labels, Axis.Percent) { Note = "The first and last years count only the part that the run covers." };
        foreach (var account in accounts)
        {
            yearly.Bars(account.Name, account.Years.Select(year => Figure.Number(year.Year, "0")), account.Years.Select(year => year.Return), account.Ink);
        }

        var months = Subject.Months.ToDictionary(month => (month.Month.Year, month.Month.Month), month => month.Return);
        var years = Subject.Years.ToList();
        var largest = months.Values.Select(Math.Abs).Append(0.01).Max();
        double? Return(int row, int column) => column == 13 ? years[row].Return : months.TryGetValue((years[row].Year, column), out var value) ? value : null;
        string Cell(double? value) => value is null ? "" : Figure.Number(100 * value, "0.0;-0.0;0.0");
        page.Section("Returns").Chart(yearly).Table(
            ["", .. CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[..12], "Year"],
            years.Select((year, row) => (string[])[Figure.Number(year.Year, "0"), .. Enumerable.Range(1, 13).Select(column => Cell(Return(row, column)))]),
            "Monthly returns, %",
            (row, column) => Return(row, column) is { } value ? Math.Sign(value) * Math.Sqrt(Math.Abs(value) / largest) : 0);
        if (months.Count >= 24)
        {
            page.Chart(new Chart("Spread of monthly returns", Axis.Percent, Axis.Number with { Title = "Months" }).Histogram("Months", months.Values));
        }
    }

    private static string Duration(TimeSpan span) =>
        span.TotalDays >= 1 || span == TimeSpan.Zero ? Figure.Count((long)Math.Round(span.TotalDays), "day")
        : span.TotalHours >= 2 ? Figure.Count((long)Math.Round(span.TotalHours), "hour")
        : Figure.Count((long)Math.Ceiling(span.TotalMinutes), "minute");

    private Chart Lines(Chart chart, Func<AccountDigest, Curve> curveOf, int skip = 0) =>
        accounts.Skip(skip).Aggregate(chart, (lines, account) => lines.Line(account.Name, curveOf(account), account.Ink));
}

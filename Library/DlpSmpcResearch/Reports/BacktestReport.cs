namespace DlpSmpcResearch;

/// <summary>What a report says besides what it can read from the run.</summary>
internal sealed record ReportNotes
{
    /// <summary>One paragraph at the top.</summary>
    public IReadOnlyList<string> Sentences { get; init; } = [];

    /// <summary>Shown at the top, before the run's own.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Listed in the last section.</summary>
    public IReadOnlyList<(string Name, string Value)> Facts { get; init; } = [];
}

/// <summary>The report.html of a backtest.</summary>
internal static class BacktestReport
{
    /// <summary>Writes the report on a run in one asset, from either engine.</summary>
    public static void Write(string path, Simulation run, ReportNotes? notes = null, CancellationToken cancellation = default)
    {
        var sections = new RunSections(run, cancellation);
        var title = $"{RunSections.PolicyName(run.Settings.Controller)} on {run.Prices.Name}";
        Write(path, title, AccountSections.Period(run.Times[0], run.Times[^1], run.Path.Length - 1), notes, page =>
        {
            sections.AddOverview(page);
            sections.AddDetails(page);
        });
    }

    /// <summary>Writes the report on an account of several assets.</summary>
    /// <param name="path">The file.</param>
    /// <param name="times">The closes, at least one.</param>
    /// <param name="equity">The account's value at each. The first is above 0.</param>
    /// <param name="assets">For each asset, its position at each close as a fraction of the account's equity.</param>
    /// <param name="barsPerYear">For annualising.</param>
    /// <param name="notes">Settings, warnings and the like.</param>
    public static void Write(
        string path,
        ReadOnlySpan<DateTime> times,
        IReadOnlyList<double> equity,
        IReadOnlyList<(string Name, IReadOnlyList<double> Exposure)> assets,
        double barsPerYear,
        ReportNotes? notes = null)
    {
        var account = new AccountDigest("Account", Ink.Blue, times.Length, barsPerYear);
        for (var i = 0; i < times.Length; i++)
        {
            account.Add(times[i], equity[i]);
        }

        var whole = new Chart("Exposure", Axis.Time, Axis.Percent) { Note = "As a share of equity. Net is long less short; gross is both together." }
            .Area("Net", Curve.Of(times, i => assets.Sum(asset => asset.Exposure[i])))
            .Line("Gross", Curve.Of(times, i => assets.Sum(asset => Math.Abs(asset.Exposure[i]))), Ink.Grey);
        var parts = new Chart("Exposure by asset", Axis.Time, Axis.Percent) { IsTall = true };
        foreach (var (index, asset) in assets.Index())
        {
            parts.Line(asset.Name, Curve.Of(times, i => asset.Exposure[i]), (Ink)(index % Enum.GetValues<Ink>().Length));
        }

        var rows = assets.Select(asset => (string[])
        [
            asset.Name, Figure.SignedPercent(asset.Exposure.Average()), Figure.SignedPercent(asset.Exposure.Min()),
            Figure.SignedPercent(asset.Exposure.Max()), Figure.SignedPercent(asset.Exposure[^1]),
        ]);
        var sections = new AccountSections(account);
        var title = assets.Count <= 4 ? string.Join(", ", assets.Select(asset => asset.Name)) : Figure.Count(assets.Count, "asset");
        Write(path, "An account in " + title, AccountSections.Period(account.Start, account.End, account.Bars), notes, page =>
        {
            sections.AddHeadline(page);
            sections.AddStatistics(page);
            page.Section("Position").Chart(whole).Chart(parts).Table(["Exposure", "Mean", "Lowest", "Highest", "Last"], rows);
            sections.AddRisk(page);
            sections.AddCalendar(page);
        });
    }

    private static void Write(string path, string title, string period, ReportNotes? notes, Action<ReportPage> fill)
    {
        notes ??= new ReportNotes();
        var page = new ReportPage(title, period).Text(notes.Sentences).Warnings(notes.Warnings);
        fill(page);
        if (notes.Facts.Count > 0)
        {
            page.Section("About this run").Facts(notes.Facts);
        }

        page.Write(path);
    }
}

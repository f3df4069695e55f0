using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The report.html of the paper's study: its two tables beside ours, and its two figures drawn from our runs.</summary>
internal static class PaperReport
{
    public static void Write(string path, PaperStudy study, IEnumerable<string> warnings)
    {
        var bitcoin = study.Comparisons[0];
        var smpc = bitcoin.Entries[0];
        var page = new ReportPage("The paper's study, run again", "Tan and Hsieh, arXiv 2604.00415 · \"with cost\" is 0.1% on each change of weight")
            .Warnings(warnings)
            .Tiles(study.Comparisons.Select(Headline))
            .List(study.Findings());

        AddTable(page.Section("Table 1"), bitcoin);
        page.Section("Table 2");
        foreach (var comparison in study.Comparisons.Skip(1))
        {
            AddTable(page, comparison);
        }

        var accounts = new Chart($"{smpc.Name} on {bitcoin.Asset}", Axis.Time, Axis.Amount) { IsTall = true, Note = "Without cost." }
            .Line("Total", smpc.WithoutCost.Account.Equity)
            .Line("Long", smpc.WithoutCost.LongSleeve, Ink.Green)
            .Line("Short", smpc.WithoutCost.ShortSleeve, Ink.Red);
        page.Section("Figure 1").Chart(accounts).Chart(ComparisonReport.Weight("Weight", smpc));

        var weights = bitcoin.Entries.Where(entry => entry.Contender.Policy is not (WeightPolicy.Smpc or WeightPolicy.Hold))
            .DistinctBy(entry => entry.Contender.Policy);
        page.Section("Figure 2")
            .Chart(Panel("(a) Against buy and hold", bitcoin, [smpc, bitcoin.Entries[^1]]))
            .Chart(Panel("(b) Against the other weights", bitcoin, [smpc, .. weights]))
            .Chart(Panel("(c) Under each solver", bitcoin, [.. bitcoin.Solvers]));

        page.Section("Solvers").Text(
            "The paper reports deviations from L-BFGS-B of at most about 1e-4 for basin hopping, around 1e-2 for differential evolution,",
            "and up to 0.75 early on for simulated annealing. Our heuristics end with a climb by L-BFGS-B, which brings them closer together.");
        ComparisonReport.AddSolvers(page, bitcoin);
        page.Section("Method").List(PaperStudy.Caveats).Write(path);
    }

    private static Tile Headline(Comparison comparison)
    {
        var figure = PaperFigures.Beside(comparison.Asset, comparison.Entries[0], withCost: false)[0];
        return new Tile($"SMPC on {comparison.Asset}", Figure.SignedPercent(figure.Ours), $"The paper: {Figure.SignedPercent(figure.Paper)}");
    }

    private static void AddTable(ReportPage page, Comparison comparison)
    {
        var rows = comparison.Entries.SelectMany(entry => PaperStudy.Rows(comparison, entry).Prepend([entry.Name])).ToList();
        page.Table(["", .. PaperStudy.Headers], rows, PaperStudy.Caption(comparison), (row, column) => rows[row][column] == PaperFigure.Same ? 0.4 : 0);
    }

    private static Chart Panel(string title, Comparison comparison, List<ComparisonEntry> entries)
    {
        var chart = ComparisonReport.Equity(title, entries, ComparisonReport.DashedNote + " Dots are where the paper's runs end, without cost.");
        foreach (var entry in entries)
        {
            var closing = Book.OpeningValue * (1 + PaperFigures.Beside(comparison.Asset, entry, withCost: false)[0].Paper);
            chart.Points(entry.Name, [(Curve.Position(comparison.End), closing)], entry.Contender.Ink, ["in the paper"]);
        }

        return chart;
    }
}

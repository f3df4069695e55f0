using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The paper's empirical section, run again from its stated settings.</summary>
/// <param name="Comparisons">One for each of <see cref="Assets"/>: the first is Table 1 and the others are Table 2.</param>
internal sealed record PaperStudy(IReadOnlyList<Comparison> Comparisons)
{
    /// <summary>What a reader must know to judge the tables.</summary>
    public static readonly IReadOnlyList<string> Caveats =
    [
        "The paper says that its sample ends on 2025-12-31, but its buy-and-hold returns are those to the close of 2025-12-30, so the runs end there.",
        "The paper's text gives a constant weight of 0.51 for BTC-USD, but its table has the return of 0.50, so both are run. It gives none for the " +
        "other assets: 0.46, 0.52 and 0.90 were worked out from its returns, so those rows check the prices and the accounting, not the choice of weight.",
        "The paper's DLP-SMPC column uses L-BFGS-B from a start that it doesn't state. Both our exact solver (global) and our L-BFGS-B stand beside it.",
        "Sortino here divides by the root mean square of min(r, 0) over all bars, as Table 2 does. Table 1's figures for buy and hold, w1 and w3 " +
        "divide by the deviation of the losing bars instead.",
        "The SMPC rows follow the paper's text, with its gamma, horizon and window. Nothing was adjusted toward its figures.",
    ];

    /// <summary>The weight that the paper's text gives for BTC-USD.</summary>
    private const double StatedWeight = 0.51;

    private static readonly DateTime From = new(2019, 12, 31), To = new(2025, 12, 30);

    /// <summary>In the paper's order.</summary>
    public static IReadOnlyList<string> Assets { get; } = ["BTC-USD", "TSLA", "ETH-USD", "AAPL"];

    public static IReadOnlyList<string> Headers { get; } = ["Ours", "Paper", "Difference", "Ours with cost", "Paper with cost", "Difference"];

    /// <summary>The file of each of <see cref="Assets"/> in a folder: TICKER.csv, in either case.</summary>
    public static List<string> FindFiles(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InvalidInputException($"There is no folder {folder}. It must hold {FileNames(Assets)}.");
        }

        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        var files = Assets.ToDictionary(asset => asset, asset => Directory.EnumerateFiles(folder, asset + ".csv", options).Min(StringComparer.Ordinal));
        var missing = Assets.Where(asset => files[asset] is null).ToList();
        return missing.Count == 0
            ? [.. Assets.Select(asset => files[asset]).OfType<string>()]
            : throw new InvalidInputException($"{folder} lacks {FileNames(missing)}: daily prices from October 2019 or earlier to {Stamp.Format(To)}.");
    }

    /// <summary>Runs the study on the prices of each of <see cref="Assets"/>. The heuristics run on the first alone, as in the paper.</summary>
    public static PaperStudy Run(
        IReadOnlyList<PriceSeries> prices, IReadOnlyList<string> solvers, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var period = new SimulationSettings { From = From, To = To.AddTicks(TimeSpan.TicksPerDay - 1), Capital = Book.OpeningValue };
        foreach (var series in prices)
        {
            // Refuse a file that misses the period before any long run starts.
            series.Locate(period.From, period.To);
        }

        var comparisons = Assets.Select((asset, i) =>
        {
            var settings = period with { Controller = SettingsText.Preset(asset) with { Cost = Comparison.PaperCost } };
            var contenders = i == 0 ? MainField(settings.Controller, solvers) : CrossAssetField(settings.Controller, solvers);
            return Comparison.Run(prices[i], settings, contenders, "lbfgsb", i == 0 ? progress : null, cancellation) with { Asset = asset };
        });
        return new PaperStudy([.. comparisons]);
    }

    public static string Caption(Comparison comparison)
    {
        var settings = comparison.Settings.Controller;
        return FormattableString.Invariant($"{comparison.Asset}: gamma {settings.RiskAversion}, horizon {settings.Horizon}, window {settings.Window}");
    }

    /// <summary>For each metric, its label and the cells under <see cref="Headers"/>.</summary>
    public static IEnumerable<string[]> Rows(Comparison comparison, ComparisonEntry entry) =>
        PaperFigures.Beside(comparison.Asset, entry, false).Zip(
            PaperFigures.Beside(comparison.Asset, entry, true),
            (free, costed) => (string[])[free.Label, .. free.Cells(), .. costed.Cells()]);

    /// <summary>Every figure of both tables.</summary>
    public IEnumerable<(string Asset, ComparisonEntry Entry, bool WithCost, PaperFigure Figure)> Figures() =>
        from comparison in Comparisons
        from entry in comparison.Entries
        from withCost in Comparison.WithoutAndWithCost
        from figure in PaperFigures.Beside(comparison.Asset, entry, withCost)
        select (comparison.Asset, entry, withCost, figure);

    /// <summary>What these runs show, in sentences.</summary>
    public IEnumerable<string> Findings()
    {
        var tallies = Figures()
            .GroupBy(item => item.Entry.Contender.Policy switch
            {
                WeightPolicy.Smpc => "SMPC",
                WeightPolicy.Hold => "buy and hold",
                WeightPolicy.Constant => "constant weights",
                _ => "w1 to w3",
            })
            .Select(group => $"{group.Count(item => item.Figure.Matches)} of {group.Count()} for {group.Key}");
        yield return $"Figures that match the paper's to the digits it prints: {string.Join(", ", tallies)}.";
        yield return $"The paper finds that SMPC has the highest Sharpe ratio on all four assets. Here that holds for {Leads(metrics => metrics.Sharpe)}.";
        yield return $"The paper finds that SMPC has the smallest drawdown on all four assets. Here that holds for {Leads(metrics => -metrics.MaxDrawdown)}.";
    }

    /// <summary>The runs' own warnings, and any sign that the prices aren't the paper's.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (var comparison in Comparisons)
        {
            var held = PaperFigures.Beside(comparison.Asset, comparison.Entries.First(entry => entry.Contender.Policy == WeightPolicy.Hold), false)[0];
            if (comparison.Start.Date != From || comparison.End.Date != To)
            {
                yield return $"{comparison.Asset} covers {Stamp.Format(comparison.Start)} to {Stamp.Format(comparison.End)}, not the paper's " +
                    $"{Stamp.Format(From)} to {Stamp.Format(To)}, so its figures can't be compared with the paper's.";
            }
            else if (!held.Matches)
            {
                yield return $"{comparison.Asset}: buy and hold returns {Figure.Percent(held.Ours)} here and {Figure.Percent(held.Paper)} in the paper, " +
                    "so these aren't quite its prices, which are Yahoo Finance's adjusted closes.";
            }

            foreach (var warning in comparison.Warnings())
            {
                yield return $"{comparison.Asset}, {warning}";
            }
        }
    }

    /// <summary>Writes one row for each figure, in fractions and with every digit.</summary>
    public void WriteCsv(string path) => AtomicFile.Write(path, writer =>
    {
        writer.WriteLine("asset,policy,solver,weight,cost,metric,ours,paper,difference,matches");
        foreach (var (asset, (contender, _, _, _), withCost, figure) in Figures())
        {
            writer.WriteLine(string.Join(
                ',',
                asset,
                SettingsText.Spell(contender.Policy),
                contender.Solver,
                ComparisonTables.Exact(contender.ConstantWeight, withCost ? Comparison.PaperCost : 0),
                figure.Key,
                ComparisonTables.Exact(figure.Ours, figure.Paper, figure.Difference),
                figure.Matches ? "true" : "false"));
        }
    });

    private static string FileNames(IEnumerable<string> assets) => string.Join(", ", assets.Select(asset => asset + ".csv"));

    private static List<Contender> MainField(ControllerSettings settings, IReadOnlyList<string> solvers)
    {
        var field = Contender.Field(settings, solvers);
        field.Insert(solvers.Count + 1, new Contender(settings with { Policy = WeightPolicy.Constant, ConstantWeight = StatedWeight }, Ink.Brown));
        return field;
    }

    private static List<Contender> CrossAssetField(ControllerSettings settings, IReadOnlyList<string> solvers) =>
        Contender.Field(settings, solvers.Where(solver => !Contender.IsHeuristic(solver)).DefaultIfEmpty(settings.Solver))
            .FindAll(contender => !contender.Controller.IsSchedule);

    /// <summary>The assets on which the first solver, without cost, scores above every other policy.</summary>
    private string Leads(Func<Metrics, double?> score)
    {
        var leads = Comparisons.ToLookup(
            comparison => comparison.Entries.Except(comparison.Solvers)
                .All(other => score(comparison.Entries[0].WithoutCost.Metrics) > (score(other.WithoutCost.Metrics) ?? double.NegativeInfinity)),
            comparison => comparison.Asset);
        return !leads[false].Any() ? "all four"
            : !leads[true].Any() ? "none"
            : $"{string.Join(", ", leads[true])}, but not for {string.Join(", ", leads[false])}";
    }
}

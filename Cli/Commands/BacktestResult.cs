using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>What `backtest` says and saves, for one asset or several, from either engine.</summary>
internal sealed record BacktestResult
{
    private BacktestResult(IReadOnlyList<PriceReading> readings, SimulationSettings settings, ReadOnlySpan<DateTime> times, Metrics metrics, double barsPerYear)
    {
        (Readings, Settings, Metrics, BarsPerYear) = (readings, settings, metrics, barsPerYear);
        (From, To, Bars) = (Stamp.Format(times[0]), Stamp.Format(times[^1]), times.Length - 1);
    }

    public required IReadOnlyList<string> Warnings { get; init; }

    private IReadOnlyList<PriceReading> Readings { get; }

    private SimulationSettings Settings { get; }

    private Metrics Metrics { get; }

    private double BarsPerYear { get; }

    private string From { get; }

    private string To { get; }

    private int Bars { get; }

    private int SolverFailures { get; init; }

    private int BrokenBounds { get; init; }

    private Allocation? Allocation { get; init; }

    private StartDateRange? Starts { get; init; }

    private LeanResults? Lean { get; init; }

    private double LeanFees { get; init; }

    private bool IsRuined { get; init; }

    private Action<string, string, ReportNotes> Write { get; init; } = (_, _, _) => { };

    private IEnumerable<string> Sentences => new[]
    {
        Lean is null ? null : $"LEAN placed {Lean.Orders} orders and charged {Figure.Number(LeanFees)} in fees; " +
            $"{Lean.InvalidOrders} were invalid and {Lean.MarginCalls} were margin calls.",
        Starts?.Sentence,
    }.OfType<string>();

    public static BacktestResult OfOne(PriceReading reading, SimulationSettings settings, bool onLean, CancellationToken cancellation)
    {
        var lean = onLean ? LeanEngine.Run(reading.Series, settings, cancellation) : null;
        var run = lean?.Simulation ?? Simulator.Run(reading.Series, settings, cancellation: cancellation);
        return new BacktestResult([reading], settings, run.Times, run.Metrics, run.BarsPerYear)
        {
            Warnings = [.. run.Warnings(), .. lean?.Warnings() ?? []],
            SolverFailures = run.SolverFailures,
            BrokenBounds = run.BrokenBounds.Count,
            IsRuined = run.IsRuined,
            Starts = onLean ? null : StartDateRange.IfCheap(run, cancellation),
            Lean = lean?.Results,
            LeanFees = lean?.Fees ?? 0,
            Write = (table, report, notes) =>
            {
                PathFile.Write(table, run);

                // The report shows the run's own warnings by itself.
                BacktestReport.Write(report, run, notes with { Warnings = [.. notes.Warnings.Except(run.Warnings())] }, cancellation);
            },
        };
    }

    public static BacktestResult OfSeveral(
        IReadOnlyList<PriceReading> readings, Allocation allocation, SimulationSettings settings, bool onLean, CancellationToken cancellation)
    {
        var basket = new Basket([.. readings.Select(reading => reading.Series)], allocation, settings);
        var lean = onLean ? LeanEngine.Run(basket, cancellation) : null;
        var run = lean?.Simulation ?? BasketSimulator.Run(basket, cancellation);
        return new BacktestResult(readings, settings, run.Times, run.Measure(), run.BarsPerYear)
        {
            Warnings = run.Warnings,
            SolverFailures = run.SolverFailures,
            BrokenBounds = run.BrokenBounds,
            IsRuined = run.IsRuined,
            Allocation = allocation,
            Lean = lean?.Results,
            LeanFees = lean?.Fees ?? 0,
            Write = (table, report, notes) =>
            {
                PathFile.Write(table, run);
                (string, string)[] facts =
                [
                    .. notes.Facts,
                    .. RunSections.SettingFacts(settings, run.BarsPerYear),
                    ("shares", string.Join(", ", allocation.Shares.Select(share => Figure.Number(share, "0.####")))),
                    ("max-gross", Figure.Number(allocation.MaxGross, "0.####")),
                ];
                BacktestReport.Write(
                    report, run.Times, run.Equity, [.. run.Names.Zip<string, IReadOnlyList<double>>(run.Exposures)], run.BarsPerYear, notes with { Facts = facts });
            },
        };
    }

    public void Save(string table, string report) => Write(table, report, new ReportNotes
    {
        Sentences = [.. Sentences],
        Warnings = [.. Readings.SelectMany(reading => reading.Warnings), .. Warnings],
        Facts =
        [
            ("Engine", Lean is null ? "the ideal simulator" : "LEAN"),
            .. Readings.Select(reading => ($"Column of {reading.Series.Name}", reading.Column)),
            .. Lean?.Statistics.Select(statistic => ($"LEAN: {statistic.Key}", statistic.Value)) ?? [],
        ],
    });

    public void Print(Terminal terminal)
    {
        var sources = string.Join(", ", Readings.Select(reading => $"{reading.Series.Name} ({reading.Column})"));
        terminal.Line($"{sources}, {From} to {To}, {Bars} bars, " +
            $"fee {Figure.Number(Settings.Fee, "0.########")}, cost {Figure.Number(Settings.Controller.Cost, "0.########")}");
        terminal.Table(["Policy", .. Show.MetricHeaders], [[SettingsText.Spell(Settings.Controller.Policy), .. Show.Cells(Metrics)]]);
        foreach (var sentence in Sentences)
        {
            terminal.Line(sentence);
        }
    }

    public JsonObject ToJson()
    {
        var json = Show.Json(Metrics);
        (json["from"], json["to"], json["bars"], json["barsPerYear"]) = (From, To, Bars, BarsPerYear);
        (json["capital"], json["fee"], json["finalEquity"]) = (Settings.Capital, Settings.Fee, Show.Json(Settings.Capital * (1 + Metrics.TotalReturn)));
        (json["ruined"], json["solverFailures"], json["brokenBounds"]) = (IsRuined, SolverFailures, BrokenBounds);
        json["engine"] = Lean is null ? "ideal" : "lean";
        json["settings"] = Show.Json(Settings.Controller);
        json["maxGross"] = Allocation?.MaxGross ?? 1;
        json["assets"] = new JsonArray([.. Readings.Select((reading, i) => new JsonObject
        {
            ["name"] = reading.Series.Name,
            ["column"] = reading.Column,
            ["share"] = Allocation?.Shares[i] ?? 1,
        })]);
        json["startDates"] = Starts is null ? null : StressJson.Of(Starts);
        json["lean"] = Lean is null ? null : new JsonObject
        {
            ["orders"] = Lean.Orders,
            ["invalidOrders"] = Lean.InvalidOrders,
            ["marginCalls"] = Lean.MarginCalls,
            ["fees"] = LeanFees,
            ["statistics"] = new JsonObject(Lean.Statistics.Select(statistic => KeyValuePair.Create(statistic.Key, (JsonNode?)statistic.Value))),
        };
        json["warnings"] = Show.Json(Readings.SelectMany(reading => reading.Warnings).Concat(Warnings));
        return json;
    }
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>What an option does to a figure, across all the series.</summary>
internal enum Effect
{
    /// <summary>Higher on at least four series in five.</summary>
    Helps,

    /// <summary>Neither, or there are fewer than five series.</summary>
    Unclear,

    /// <summary>Lower on at least four series in five.</summary>
    Hurts,
}

/// <summary>On how many series an option's Sharpe ratio is above and below the paper's controller's.</summary>
internal sealed record Standing(int Better, int Worse, int Series)
{
    public Effect Effect => Series < 5 ? Effect.Unclear : 5 * Better >= 4 * Series ? Effect.Helps : 5 * Worse >= 4 * Series ? Effect.Hurts : Effect.Unclear;
}

/// <summary>One option's outcomes across start dates, on each series.</summary>
/// <param name="Flags">The option as the command line takes it; empty for the paper's controller.</param>
/// <param name="BySeries">The outcomes, in the order of the series.</param>
internal sealed record SurveyRow(string Flags, IReadOnlyList<Outcomes> BySeries)
{
    /// <summary>Sharpe ratios closer than this count as equal.</summary>
    private const double Tie = 0.01;

    /// <summary>Compares the Sharpe ratios at a quantile of the starts, series by series.</summary>
    public Standing Against(SurveyRow paper, double quantile)
    {
        var gains = BySeries.Zip(paper.BySeries, (ours, theirs) => (ours.Sharpe(quantile) ?? 0) - (theirs.Sharpe(quantile) ?? 0)).ToArray();
        return new Standing(gains.Count(gain => gain >= Tie), gains.Count(gain => gain <= -Tie), gains.Length);
    }
}

/// <summary>
/// Every option beside the paper's controller, on several series. All run with the default settings, from the same starts
/// to each series' last close. The starts are the earliest at which every option's estimation window is full.
/// </summary>
/// <param name="Series">The prices.</param>
/// <param name="Starts">Each series' start dates.</param>
/// <param name="Rows">The paper's controller, then the options, then buy and hold.</param>
internal sealed record OptionSurvey(IReadOnlyList<PriceSeries> Series, IReadOnlyList<StartDates> Starts, IReadOnlyList<SurveyRow> Rows)
{
    public const int MaxSeries = 100;

    /// <summary>The fewest returns that the latest start must hold for, so that its Sharpe ratio means something.</summary>
    private const int LeastReturns = 100;

    private static readonly string[] Options =
    [
        "",
        "--tranches 8 --resplit-every 240",
        "--resplit-every 240",
        "--relative-risk",
        "--trade-cost 0.001",
        "--alpha 0.75",
        "--forecaster ewma",
        "--forecaster ar",
        "--forecaster garch",
        "--forecaster ar-garch",
        "--policy hold",
    ];

    public static OptionSurvey Run(
        IReadOnlyList<PriceSeries> series, double fee, StressOptions options, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        options.Validate();
        var account = new SimulationSettings { Fee = fee };
        account.Validate();
        var controllers = Array.ConvertAll(Options, Parse);
        var warmUp = controllers.Max(settings => new Controller(settings).WarmUpCloses);
        var starts = series.Select(prices =>
        {
            prices.Locate(null, null, leastCloses: warmUp + 2 * options.StartSpread + LeastReturns + 1);
            var from = prices.Times[warmUp + options.StartSpread];
            return Array.ConvertAll(controllers, controller =>
                new StartDates(prices, account with { Controller = controller, From = from }, options.StartSpread, options.StartStep));
        }).ToArray();

        var years = series.Select(prices => TradingCalendar.BarsPerYear(prices.Times)).ToArray();
        TrialBatch[] batches = [.. starts.SelectMany((byOption, i) => byOption.Select(dates => dates.Batch(years[i])))];
        var outcomes = TrialBatch.RunAll(batches, options.Threads, progress, cancellation).Chunk(Options.Length).ToArray();
        return new OptionSurvey(
            series,
            [.. starts.Select(byOption => byOption[0])],
            [.. Options.Select((flags, option) => new SurveyRow(flags, [.. outcomes.Select(byOption => new Outcomes(byOption[option]))]))]);
    }

    /// <summary>Reads "--name value" pairs, and a bare "--name" as a switch.</summary>
    private static ControllerSettings Parse(string flags) => SettingsText.Parse(flags
        .Split("--", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Select(flag => flag.Split(' '))
        .ToDictionary(words => words[0], words => words.ElementAtOrDefault(1) ?? "true")
        .GetValueOrDefault);
}

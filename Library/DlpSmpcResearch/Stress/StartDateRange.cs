using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>How a run would have ended from nearby start dates.</summary>
internal sealed record StartDateRange(StartDates Starts, Outcomes Outcomes)
{
    /// <summary>The work that an ordinary backtest may spend on this, in solves of the paper's problem.</summary>
    private const double Budget = 600_000;

    /// <summary>Bars between starts, tried in turn until the work fits. The last leaves 13 starts, or 7 at a file's edge.</summary>
    private static readonly int[] Steps = [1, 2, 3, 4, 5, 6, 10];

    public string Sentence => Starts.Describe(Outcomes);

    /// <summary>
    /// The range for an SMPC run that traded, or null for another run or where it wouldn't be cheap.
    /// That is judged from the work to be done, so the answer is the same on every machine.
    /// </summary>
    public static StartDateRange? IfCheap(Simulation run, CancellationToken cancellation = default)
    {
        var settings = run.Settings.Controller;
        var isQuick = settings is { Policy: WeightPolicy.Smpc, Solver: "global", Forecaster: ForecastModel.Rolling or ForecastModel.Ewma };
        if (!isQuick || run.IdleBars >= run.Path.Length - 1)
        {
            return null;
        }

        var starts = Steps.Select(step => new StartDates(run.Prices, run.Settings, StartDates.DefaultSpread, step))
            .FirstOrDefault(dates => dates.Indices.Sum(first => dates.Last - first + 1.0) * WorkPerClose(settings, dates.WarmUpCloses) <= Budget);
        return starts is null || starts.Distinct < 2
            ? null
            : new StartDateRange(starts, new Outcomes(TrialBatch.RunAll([starts.Batch(run.BarsPerYear)], Environment.ProcessorCount, null, cancellation)[0]));
    }

    /// <summary>Roughly what one close costs, where the paper's settings cost about 1.</summary>
    private static double WorkPerClose(ControllerSettings settings, int window) =>
        settings.Tranches * (settings.TradeCost > 0 ? 15 : 1) * Math.Max(1, settings.Horizon / 80.0) + window / 250.0;
}

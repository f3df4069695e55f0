using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Repeats a run with its start, parameters, costs, timing and prices changed, one at a time.</summary>
internal static class StressTest
{
    /// <summary>Enough closes for a smooth fan chart.</summary>
    private const int MaxMarks = 400;

    /// <summary>Stresses a run. The result depends on the prices, settings and options alone.</summary>
    /// <param name="prices">The prices, with any history before the opening.</param>
    /// <param name="settings">The run.</param>
    /// <param name="options">The tests' sizes.</param>
    /// <param name="progress">Told the fraction done, from any thread.</param>
    /// <param name="cancellation">Stops the tests.</param>
    public static StressResult Run(
        PriceSeries prices, SimulationSettings settings, StressOptions options, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        settings.Validate();
        options.Validate();
        var starts = new StartDates(prices, settings, options.StartSpread, options.StartStep);
        var (first, last) = (starts.First, starts.Last);
        var block = options.Block ?? Math.Clamp((last - first) / 10, 1, 60);
        var longest = Math.Max(1, (last - first) / 2);
        InvalidInputException.Require(block <= longest, "block", $"at most {longest}, half of the period's returns", block);

        var barsPerYear = settings.BarsPerYear ?? TradingCalendar.BarsPerYear(prices.Times);
        var chosen = new Trial(settings, first);
        int[] startMarks = Marks(starts.Indices[0], last), resampledMarks = Marks(first, last);
        var neighbours = Variations.Neighbours(settings, last - first)
            .GroupBy(near => (near.Controller.Horizon, near.Controller.Window))
            .Select(sameForecasts => Real(At(sameForecasts)))
            .ToArray();
        TrialBatch[] batches =
        [
            starts.Batch(barsPerYear) with { Marks = startMarks },
            Real(At(Variations.Fees(settings).Concat(Variations.PaperCost(settings)))),
            Real([chosen with { IsDelayed = true }, chosen.Held]),
            .. neighbours,
            .. Resampled(),
        ];

        var outcomes = TrialBatch.RunAll(batches, options.Threads, progress, cancellation);
        var resampled = outcomes[^options.Paths..];
        return new StressResult
        {
            Run = Simulator.Run(prices, settings, cancellation: cancellation),
            Options = options,
            Starts = new StartDateRange(starts, new Outcomes(outcomes[0])),
            Costs = new Outcomes(outcomes[1]),
            Delayed = outcomes[2][0],
            Hold = outcomes[2][1],
            Neighbours = new Outcomes([.. outcomes[3..^options.Paths].SelectMany(group => group)]),
            Resampled = new Outcomes([.. resampled.Select(pair => pair[0])]),
            ResampledHold = new Outcomes([.. resampled.Select(pair => pair[1])]),
            Block = block,
            StartMarks = Array.ConvertAll(startMarks, mark => prices.Times[mark]),
            ResampledMarks = Array.ConvertAll(resampledMarks, mark => prices.Times[mark]),
        };

        Trial[] At(IEnumerable<SimulationSettings> variations) => [.. variations.Select(variation => new Trial(variation, first))];

        TrialBatch Real(Trial[] trials) => new(() => prices, last, barsPerYear, trials);

        // Each path has its own seed, drawn here in order, so that no thread's timing can change it.
        IEnumerable<TrialBatch> Resampled()
        {
            var seeds = new Random(options.Seed);
            var history = Math.Max(0, first - starts.WarmUpCloses);
            var trial = chosen with { First = first - history };
            var marks = Array.ConvertAll(resampledMarks, mark => mark - history);
            for (var path = 0; path < options.Paths; path++)
            {
                var seed = seeds.Next();
                yield return new(() => BlockBootstrap.Resample(prices, history, first, last, block, seed), last - history, barsPerYear, [trial, trial.Held])
                {
                    Marks = marks,
                };
            }
        }
    }

    /// <summary>Evenly spaced indices, both ends included.</summary>
    private static int[] Marks(int first, int last)
    {
        var gaps = Math.Min(MaxMarks - 1, last - first);
        return [.. Enumerable.Range(0, gaps + 1).Select(i => first + (int)((long)i * (last - first) / gaps))];
    }
}

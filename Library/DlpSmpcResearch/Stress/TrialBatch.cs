using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Trials on the same prices with the same forecaster. They advance together, one close at a time, and share each forecast.</summary>
/// <param name="Prices">Makes the prices, when their turn comes.</param>
/// <param name="Last">The index of the close at which every trial ends.</param>
/// <param name="BarsPerYear">For annualising.</param>
/// <param name="Trials">The trials.</param>
internal sealed record TrialBatch(Func<PriceSeries> Prices, int Last, double BarsPerYear, IReadOnlyList<Trial> Trials)
{
    /// <summary>The most decisions that one call may ask for: closes times tranches, summed over the trials.</summary>
    private const long MaxDecisions = 1_000_000_000;

    /// <summary>Bounds the controllers, and so the estimation windows, that one thread holds at a time.</summary>
    private const int MaxTogether = 64;

    /// <summary>The closes at which equity is kept, as rising indices from the earliest opening on.</summary>
    public IReadOnlyList<int> Marks { get; init; } = [];

    /// <summary>Runs the batches and gives each one's outcomes in the order of its trials. They don't depend on the threads.</summary>
    /// <param name="batches">The batches.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="progress">Told the fraction done, from any thread.</param>
    /// <param name="cancellation">Stops every trial at its next close.</param>
    public static Outcome[][] RunAll(IReadOnlyList<TrialBatch> batches, int threads, Action<double>? progress, CancellationToken cancellation)
    {
        var total = batches.Sum(batch => batch.Trials.Sum(batch.Decisions));
        if (total > MaxDecisions)
        {
            throw new InvalidInputException(
                $"Too much work: {Figure.Count(total)} decisions (runs times closes times tranches), where the limit is {Figure.Count(MaxDecisions)}. " +
                "Ask for fewer starts or paths, or a shorter period.");
        }

        long done = 0;
        var outcomes = batches.Select(batch => new Outcome[batch.Trials.Count]).ToArray();
        var shares = batches.Index().SelectMany(entry => Enumerable.Range(0, entry.Item.Trials.Count)
            .Chunk(Math.Clamp((entry.Item.Trials.Count + threads - 1) / threads, 2, MaxTogether))
            .Select(members => (Batch: entry.Index, Members: members)));
        Workers.ForEach(shares, threads, RunShare, cancellation);
        return outcomes;

        void RunShare((int Batch, int[] Members) share)
        {
            var batch = batches[share.Batch];
            batch.Run([.. share.Members.Select(member => batch.Trials[member])], Advance, cancellation).CopyTo(outcomes[share.Batch], share.Members[0]);
        }

        void Advance(long decisions) => progress?.Invoke((double)Interlocked.Add(ref done, decisions) / total);
    }

    private long Decisions(Trial trial) => (Last - trial.First + 1L) * trial.Settings.Controller.Tranches;

    private Outcome[] Run(Trial[] trials, Action<long> advance, CancellationToken cancellation)
    {
        var prices = Prices();
        var forecaster = new SharedForecaster(WeightRule.CreateForecaster(trials[0].Settings.Controller));
        var closes = prices.Closes[..(Last + 1)];
        var runs = Array.ConvertAll(trials, trial =>
            new TrialRun(trial, Simulator.Open(prices, trial.Settings.ControllerFor(Last - trial.First), trial.First, forecaster), Marks.Count));
        var mark = 0;
        long unreported = 0;
        for (var bar = trials.Min(trial => trial.First); bar <= Last; bar++)
        {
            for (; mark < Marks.Count && Marks[mark] <= bar; mark++)
            {
                foreach (var run in runs)
                {
                    run.Record(mark);
                }
            }

            for (var i = 0; i < runs.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                runs[i].Step(closes, bar);
                unreported += bar >= trials[i].First ? trials[i].Settings.Controller.Tranches : 0;
            }

            if (unreported >= 256 || bar == Last)
            {
                advance(unreported);
                unreported = 0;
            }
        }

        return Array.ConvertAll(runs, run => run.Finish(BarsPerYear));
    }
}

namespace DlpSmpcResearch;

/// <summary>A run, and how it fares when one thing at a time is changed.</summary>
internal sealed record StressResult
{
    public required Simulation Run { get; init; }

    public required StressOptions Options { get; init; }

    /// <summary>Buying and holding over the run's period, at its fee.</summary>
    public required Outcome Hold { get; init; }

    public required StartDateRange Starts { get; init; }

    public required Outcomes Neighbours { get; init; }

    /// <summary>The ladder of fees, lowest first, then the run with more of the paper's cost.</summary>
    public required Outcomes Costs { get; init; }

    public required Outcome Delayed { get; init; }

    /// <summary>The run on each resampled path.</summary>
    public required Outcomes Resampled { get; init; }

    /// <summary>Buying and holding on the same paths, in the same order.</summary>
    public required Outcomes ResampledHold { get; init; }

    /// <summary>The number of returns in a resampled block.</summary>
    public required int Block { get; init; }

    /// <summary>The times of the starts' <see cref="Outcome.Growth"/>.</summary>
    public required IReadOnlyList<DateTime> StartMarks { get; init; }

    /// <summary>The times of the resampled paths' <see cref="Outcome.Growth"/>.</summary>
    public required IReadOnlyList<DateTime> ResampledMarks { get; init; }

    /// <summary>The number of returns in the period.</summary>
    public int Returns => Starts.Starts.Last - Starts.Starts.First;

    /// <summary>The run at the fee that the verdict holds it to.</summary>
    public Outcome AtHarderFee => Costs.Runs.First(run => run.Trial.Settings.Fee == Variations.HarderFee(Run.Settings.Fee));

    public int ResampledBeatingHold => Resampled.Runs.Zip(ResampledHold.Runs).Count(pair => pair.First.Return > pair.Second.Return);

    /// <summary>Every run of the policy.</summary>
    public Outcomes All => new([.. Starts.Outcomes.Runs, .. Neighbours.Runs, .. Costs.Runs, Delayed, .. Resampled.Runs]);

    /// <summary>What the user must be told about the run and about the tests.</summary>
    public IEnumerable<string> Warnings()
    {
        var (starts, all) = (Starts.Starts, All);
        foreach (var warning in Run.Warnings())
        {
            yield return warning;
        }

        if (starts.BarsBefore < starts.Spread)
        {
            var room = starts.Spread + starts.WarmUpCloses;
            yield return $"The file has {starts.BarsBefore} close(s) before the opening, too few to start {starts.Spread} bars earlier."
                + (room + starts.Spread < starts.Last ? $" --from {Stamp.Format(Run.Prices.Times[room])} or later leaves room for every start." : "");
        }

        if (starts.BarsAfter < starts.Spread)
        {
            yield return $"The period has {Returns} return(s), too few to start {starts.Spread} bars later.";
        }

        if (all.Runs.Count(run => run.BrokenBounds > 0) is > 0 and var broken)
        {
            yield return $"A return took a sleeve below 0 in {broken} of {all.Count} stress runs.";
        }

        if (all.SolverFailures > 0)
        {
            yield return $"The solver failed {all.SolverFailures} time(s) in {all.Count} stress runs.";
        }
    }
}

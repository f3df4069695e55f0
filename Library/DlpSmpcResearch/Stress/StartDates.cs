namespace DlpSmpcResearch;

/// <summary>The closes around a run's opening at which it might as well have opened. Every start ends at the run's last close.</summary>
internal sealed class StartDates
{
    public const int DefaultSpread = 60;

    private readonly Simulation _run;
    private readonly int _last;

    /// <summary>Picks every <paramref name="step"/>th close within <paramref name="spread"/> bars of the opening, as far as the prices reach.</summary>
    public StartDates(Simulation run, int spread, int step = 1)
    {
        (_run, _last, Spread, Step) = (run, run.Prices.Locate(run.Settings.From, run.Settings.To).Last, spread, step);
        BarsBefore = Math.Min(spread, run.First);
        BarsAfter = Math.Min(spread, _last - 1 - run.First);
        Indices = [.. Enumerable.Range(-BarsBefore, BarsBefore + BarsAfter + 1).Where(shift => shift % step == 0).Select(shift => run.First + shift)];
        WarmUpCloses = Simulator.Open(run.Prices, run.Settings.ControllerFor(1), first: 0).WarmUpCloses;
    }

    public int Spread { get; }

    public int Step { get; }

    /// <summary>How far the starts reach back. Less than the spread where the file begins too late.</summary>
    public int BarsBefore { get; }

    /// <summary>How far the starts reach forward. Less than the spread where the period ends too soon.</summary>
    public int BarsAfter { get; }

    public IReadOnlyList<int> Indices { get; }

    /// <summary>The closes before an opening that fill the estimation window.</summary>
    public int WarmUpCloses { get; }

    /// <summary>The number of different closes at which the starts make their first decision. Those before the window fills all wait for one.</summary>
    public int Distinct => Indices.Select(index => Math.Max(index, WarmUpCloses)).Distinct().Count();

    public bool IsCut => BarsBefore < Spread || BarsAfter < Spread;

    public DateTime Earliest => _run.Prices.Times[Indices[0]];

    public DateTime Latest => _run.Prices.Times[Indices[^1]];

    public TrialBatch Batch => new(() => _run.Prices, _last, _run.BarsPerYear, [.. Indices.Select(index => new Trial(_run.Settings, index))]);

    /// <summary>The outcomes of these starts in one sentence, with whatever makes the test narrower than was asked for.</summary>
    public string Describe(Outcomes outcomes)
    {
        List<string> notes = [];
        if (Step > 1)
        {
            notes.Add($"{Step} bars apart");
        }

        if (BarsBefore < Spread)
        {
            notes.Add($"the file's start allows {BarsBefore} of {Spread} bars earlier");
        }

        if (BarsAfter < Spread)
        {
            notes.Add($"the period's end allows {BarsAfter} of {Spread} bars later");
        }

        if (Distinct < Indices.Count)
        {
            notes.Add($"{Indices.Count - Distinct + 1} share one first decision, when the estimation window fills");
        }

        if (outcomes.Ruined > 0)
        {
            notes.Add($"{outcomes.Ruined} ruined");
        }

        if (outcomes.SolverFailures > 0)
        {
            notes.Add($"{outcomes.SolverFailures} solver failure(s)");
        }

        var range = $"Started between {Stamp.Format(Earliest)} and {Stamp.Format(Latest)}, {outcomes.Describe("runs")}";
        return notes.Count == 0 ? range + "." : $"{range} ({string.Join("; ", notes)}).";
    }
}

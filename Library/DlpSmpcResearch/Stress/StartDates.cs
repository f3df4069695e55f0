namespace DlpSmpcResearch;

/// <summary>The closes around a run's opening at which it might as well have opened. Every start ends at the run's last close.</summary>
internal sealed class StartDates
{
    public const int DefaultSpread = 60;

    private readonly PriceSeries _prices;
    private readonly SimulationSettings _settings;

    /// <summary>Picks every <paramref name="step"/>th close within <paramref name="spread"/> bars of the opening, as far as the prices reach.</summary>
    public StartDates(PriceSeries prices, SimulationSettings settings, int spread, int step = 1)
    {
        (_prices, _settings, Spread, Step) = (prices, settings, spread, step);
        (First, Last) = prices.Locate(settings.From, settings.To);
        BarsBefore = Math.Min(spread, First);
        BarsAfter = Math.Min(spread, Last - 1 - First);
        Indices = [.. Enumerable.Range(First - BarsBefore, BarsBefore + BarsAfter + 1).Where(index => (index - First) % step == 0)];
        WarmUpCloses = Simulator.Open(prices, settings.ControllerFor(1), first: 0).WarmUpCloses;
    }

    /// <summary>The index of the chosen opening.</summary>
    public int First { get; }

    /// <summary>The index of the last close.</summary>
    public int Last { get; }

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

    public DateTime Earliest => _prices.Times[Indices[0]];

    public DateTime Latest => _prices.Times[Indices[^1]];

    public TrialBatch Batch(double barsPerYear) => new(() => _prices, Last, barsPerYear, [.. Indices.Select(index => new Trial(_settings, index))]);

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

        var dates = Earliest == Latest ? $"on {Stamp.Format(Earliest)}" : $"between {Stamp.Format(Earliest)} and {Stamp.Format(Latest)}";
        var range = $"Started {dates}, {outcomes.Describe()}";
        return notes.Count == 0 ? range + "." : $"{range} ({string.Join("; ", notes)}).";
    }
}

namespace DlpSmpcResearch;

/// <summary>A finished run of several assets in one account.</summary>
/// <param name="Names">The assets.</param>
/// <param name="Times">Every time at which any of them closed, from the opening to the last or to ruin.</param>
/// <param name="Equity">The account's value at each time, before that time's trades.</param>
/// <param name="Exposures">For each asset and time, the position wanted as a fraction of that equity.</param>
/// <param name="BarsPerYear">How many of the times make a year.</param>
internal sealed record BasketSimulation(IReadOnlyList<string> Names, DateTime[] Times, double[] Equity, double[][] Exposures, double BarsPerYear)
{
    public int SolverFailures { get; init; }

    /// <summary>The number of bars on which a sleeve fell below 0, over all the books.</summary>
    public int BrokenBounds { get; init; }

    /// <summary>What the user must be told about this run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool IsRuined => Equity[^1] == 0;

    public Metrics Measure()
    {
        var tally = new MetricsTally(Equity[0]);
        foreach (var value in Equity.AsSpan(1))
        {
            tally.Add(value);
        }

        return tally.Finish(BarsPerYear);
    }
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A run at one close.</summary>
/// <param name="Book">The model book.</param>
/// <param name="Weight">The weight chosen at this close.</param>
/// <param name="Exposure">The position wanted until the next close, as a fraction of equity.</param>
/// <param name="Equity">The account's value, before this close's trade.</param>
public readonly record struct PathPoint(Book Book, double Weight, double Exposure, double Equity)
{
    /// <summary>The notional traded at this close, as a fraction of <see cref="Equity"/>.</summary>
    public double Turnover { get; internal init; }

    /// <summary>The fee and the paper's cost that this close's trade brings, in the account's money.</summary>
    public double CostPaid { get; internal init; }
}

/// <summary>A finished run.</summary>
public sealed class Simulation
{
    private readonly ReadOnlyMemory<PathPoint> _path;

    internal Simulation(PriceSeries prices, SimulationSettings settings, int first, ReadOnlyMemory<PathPoint> path)
    {
        (Prices, Settings, First, _path) = (prices, settings, first, path);
        BarsPerYear = settings.BarsPerYear ?? TradingCalendar.BarsPerYear(prices.Times);
        var tally = new MetricsTally(path.Span[0].Equity);
        foreach (ref readonly var point in path.Span[1..])
        {
            tally.Add(point.Equity);
        }

        Metrics = tally.Finish(BarsPerYear);
    }

    /// <summary>The time of each point of <see cref="Path"/>.</summary>
    public ReadOnlySpan<DateTime> Times => Prices.Times.Slice(First, _path.Length);

    /// <summary>One point for each close, from the opening to the last or to ruin.</summary>
    public ReadOnlySpan<PathPoint> Path => _path.Span;

    /// <summary>The account's performance.</summary>
    public Metrics Metrics { get; }

    /// <summary>Whether the run stopped because the account or the book reached 0.</summary>
    public bool IsRuined => Path[^1].Equity == 0 || Path[^1].Book.Total == 0;

    /// <summary>The number of solves that failed.</summary>
    public int SolverFailures { get; internal init; }

    /// <summary>The closes at which a return took a sleeve below 0.</summary>
    public IReadOnlyList<DateTime> BrokenBounds { get; internal init; } = [];

    internal PriceSeries Prices { get; }

    internal SimulationSettings Settings { get; }

    /// <summary>The index in <see cref="Prices"/> of the opening close.</summary>
    internal int First { get; }

    internal double BarsPerYear { get; }

    /// <summary>The number of closes at which the solver gave each exit reason.</summary>
    internal IReadOnlyDictionary<SolverExit, int> SolverExits { get; init; } = new Dictionary<SolverExit, int>();

    /// <summary>The number of closes at which the weight was 0 for lack of history.</summary>
    internal int IdleBars { get; init; }

    /// <summary>What the user must be told about this run.</summary>
    internal IEnumerable<string> Warnings()
    {
        if (IdleBars >= Path.Length - 1 && IdleBars > 0)
        {
            yield return "Too little history: the estimation window never filled, so nothing was traded.";
        }
        else if (IdleBars > 0 && Settings.From is not null)
        {
            yield return $"The estimation window wasn't full at the opening, so the weight was 0 for the first {IdleBars} close(s).";
        }

        if (BrokenBounds.Count > 0)
        {
            yield return $"A return took a sleeve below 0 on {BrokenBounds.Count} bar(s), first on {Stamp.Format(BrokenBounds[0])}. " +
                "It became 0 and the other sleeve bore the deficit. A higher max-return caps the weight against this.";
        }

        if (SolverFailures > 0)
        {
            yield return $"The solver failed {SolverFailures} time(s). Its plan was followed only where it beat doing nothing.";
        }

        if (IsRuined)
        {
            yield return $"Ruined on {Stamp.Format(Times[^1])}: nothing was left, and the run stopped there.";
        }
    }
}

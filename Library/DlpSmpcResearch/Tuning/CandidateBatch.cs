namespace DlpSmpcResearch;

/// <summary>Some candidates that move through the prices together, each with its own book and account. For one thread.</summary>
/// <param name="candidates">Each slot's number in the grid, or −1 for a slot that only fills out a vector.</param>
internal abstract class CandidateBatch(int[] candidates)
{
    public int[] Candidates => candidates;

    /// <summary>The planning problems solved so far. A close with no forecast, or after ruin, poses none.</summary>
    public long Solves { get; protected set; }

    public long SolverFailures { get; protected set; }

    /// <summary>Opens new books and accounts at this close.</summary>
    public abstract void Open(int bar);

    /// <summary>Trades at this close and holds to the next. Adds each account's return, and its square, to the slot's entry.</summary>
    public abstract void Step(int bar, double[] sums, double[] squares);

    /// <summary>Whether the slot's book or account has reached 0 since the opening. Its later returns are 0.</summary>
    public abstract bool IsRuined(int slot);
}

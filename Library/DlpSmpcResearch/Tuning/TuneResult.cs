using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One stretch of a walk forward: the winner of the window before it, and what the account made under that winner.</summary>
/// <param name="Winner">Its training ends at the close where the stretch begins.</param>
/// <param name="To">The stretch's last close.</param>
/// <param name="Return">The account's return over the stretch, or null if it was ruined before.</param>
internal sealed record WalkStep(TuneWinner Winner, DateTime To, double? Return);

/// <summary>A grid, searched and then tried on prices that the search didn't see.</summary>
/// <param name="Search">The search. In a walk forward, that of the last window.</param>
/// <param name="Winner">Its winner. In a walk forward, the settings to trade next.</param>
/// <param name="OutOfSample">The held-out run or the whole walk, or null if nothing was held out.</param>
/// <param name="Steps">The walk's stretches, if it is one.</param>
/// <param name="Solves">The planning problems that the searches solved. The winners' own runs are not counted.</param>
/// <param name="SolverFailures">How many of them failed.</param>
internal sealed record TunedPolicy(GridSearch Search, TuneWinner Winner, Simulation? OutOfSample, IReadOnlyList<WalkStep> Steps, long Solves,
    long SolverFailures)
{
    public TuneGrid Grid => Search.Grid;

    public string Name => SettingsText.Spell(Grid.Shared.Policy);

    public ControllerSettings Best => Grid[Winner.Candidate];

    public int RuinedCandidates => Search.Scores.AsSpan().Count(double.NegativeInfinity);

    /// <summary>The highest-scoring candidates that weren't ruined, best first.</summary>
    public List<int> Leaders(int count)
    {
        var scores = Search.Scores;
        List<int> leaders = [];
        for (var candidate = 0; candidate < scores.Length; candidate++)
        {
            var place = leaders.Count;
            while (place > 0 && scores[candidate] > scores[leaders[place - 1]])
            {
                place--;
            }

            if (place < count && double.IsFinite(scores[candidate]))
            {
                leaders.Insert(place, candidate);
                leaders.RemoveRange(Math.Min(count, leaders.Count), Math.Max(0, leaders.Count - count));
            }
        }

        return leaders;
    }
}

/// <summary>All that the tune command found.</summary>
/// <param name="Prices">The prices.</param>
/// <param name="Settings">How candidates were scored.</param>
/// <param name="Main">The grid that was asked for.</param>
/// <param name="Constant">The constant weight, tuned in the same way, unless that is the main grid.</param>
/// <param name="Hold">Buy and hold over the out-of-sample period, if there is one.</param>
internal sealed record TuneResult(PriceSeries Prices, TuneSettings Settings, TunedPolicy Main, TunedPolicy? Constant, Simulation? Hold)
{
    /// <summary>Fewer out-of-sample returns than this say next to nothing.</summary>
    private const int FewBars = 60;

    public bool IsWalkForward => Main.Steps.Count > 0;

    public IEnumerable<TunedPolicy> Policies => Constant is null ? [Main] : [Main, Constant];

    /// <summary>Every run on unseen prices, the main one first.</summary>
    public IEnumerable<(string Name, Simulation Run)> OutOfSample()
    {
        foreach (var (name, run) in Policies.Select(policy => (policy.Name, policy.OutOfSample)).Append(("hold", Hold)))
        {
            if (run is not null)
            {
                yield return (name, run);
            }
        }
    }

    /// <summary>What the user must be told.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Main.OutOfSample is not { } run)
        {
            yield return "Nothing was held out: training ran to the last close, so every figure is in sample and flatters the winner. " +
                "End training earlier with --to, or use --walk-forward.";
        }
        else
        {
            if (run.Path.Length <= FewBars && !run.IsRuined)
            {
                yield return $"Only {run.Path.Length - 1} return(s) are out of sample, too few to judge by.";
            }

            foreach (var warning in run.Warnings())
            {
                yield return "Out of sample: " + warning;
            }
        }

        var opening = IsWalkForward ? Main.Steps[0].Winner.From : Main.Winner.From;
        var history = Prices.Locate(opening, null).First;
        if (Main.Grid.History(Main.Grid.Count - 1) is var longest && longest > history)
        {
            yield return $"Only {history} return(s) precede the training period, so longer windows sit out its first bars (up to {longest - history}). " +
                "A later --from puts all candidates on an equal footing.";
        }

        if (Main.RuinedCandidates > 0)
        {
            yield return $"{Main.RuinedCandidates} candidate(s) were ruined in training and couldn't win.";
        }

        if (Main.SolverFailures > 0)
        {
            yield return $"The solver failed {Main.SolverFailures} time(s) in the search. Its plan was followed only where it beat doing nothing.";
        }

        if (Main.Winner.Score <= 0)
        {
            yield return "No candidate scored above 0, which is the score of holding cash.";
        }
    }
}

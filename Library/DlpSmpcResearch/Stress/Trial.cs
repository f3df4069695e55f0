using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One run to be made.</summary>
/// <param name="Settings">The controller and the account. Its dates are ignored.</param>
/// <param name="First">The index of the opening close.</param>
/// <param name="IsDelayed">Whether each decision is traded one close late.</param>
internal sealed record Trial(SimulationSettings Settings, int First, bool IsDelayed = false)
{
    /// <summary>Buying and holding over the same period, at the same fee.</summary>
    public Trial Held => new(Settings with { Controller = Settings.Controller with { Policy = WeightPolicy.Hold } }, First);

    /// <summary>The settings in which this trial differs from <paramref name="chosen"/>, by their flags' names.</summary>
    public IEnumerable<(string Name, string Text)> Changes(SimulationSettings chosen) => SettingsText.Fields
        .Where(field => field.Write(Settings.Controller) != field.Write(chosen.Controller))
        .Select(field => (field.Name, field.Write(Settings.Controller)))
        .Concat(Settings.Fee == chosen.Fee ? [] : [("fee", Figure.Number(Settings.Fee, "R"))]);

    /// <summary>"gamma 0.08, window 20".</summary>
    public string Label(SimulationSettings chosen) => IsDelayed
        ? "One bar late"
        : string.Join(", ", Changes(chosen).Select(change => $"{change.Name} {change.Text}").DefaultIfEmpty("As chosen"));
}

/// <summary>How a trial ended.</summary>
/// <param name="Trial">The trial.</param>
/// <param name="Metrics">The account's performance.</param>
/// <param name="Traded">Whether it ever held a position.</param>
/// <param name="IsRuined">Whether it stopped because the account or the book reached 0.</param>
/// <param name="SolverFailures">The number of solves that failed.</param>
/// <param name="BrokenBounds">The number of bars on which a sleeve fell below 0.</param>
/// <param name="Growth">Equity over capital at each of <see cref="TrialBatch.Marks"/>: 1 before the opening, and frozen after ruin.</param>
internal sealed record Outcome(Trial Trial, Metrics Metrics, bool Traded, bool IsRuined, int SolverFailures, int BrokenBounds, double[] Growth)
{
    public double Return => Metrics.TotalReturn;
}

/// <summary>A trial under way. It gives <see cref="Simulator"/>'s figures, but keeps no path and can be stepped beside others.</summary>
internal sealed class TrialRun(Trial trial, Controller controller, int marks)
{
    private readonly double[] _growth = new double[marks];
    private Ledger _ledger = new(trial.Settings.Capital, trial.Settings.Fee);
    private MetricsTally _tally = new(trial.Settings.Capital);
    private Decision _pending;
    private bool _traded, _isRuined;

    /// <summary>Takes one close and, unless it is the last, carries the position to the next.</summary>
    public void Step(ReadOnlySpan<double> closes, int bar)
    {
        if (bar < trial.First || _isRuined)
        {
            return;
        }

        var decision = controller.Update(closes[bar]);
        _isRuined = decision.IsRuined || _ledger.Equity == 0;
        if (!_isRuined && bar + 1 < closes.Length)
        {
            if (trial.IsDelayed)
            {
                (decision, _pending) = (_pending, decision);
            }

            _traded |= _ledger.Rebalance(decision.Exposure) > 0;
            _ledger.Mark(closes[bar + 1] / closes[bar] - 1, decision.CostDrag);
            _tally.Add(_ledger.Equity);
        }
    }

    public void Record(int mark) => _growth[mark] = _ledger.Equity / trial.Settings.Capital;

    public Outcome Finish(double barsPerYear) =>
        new(trial, _tally.Finish(barsPerYear), _traded, _isRuined, controller.SolverFailures, controller.BrokenBounds, _growth);
}

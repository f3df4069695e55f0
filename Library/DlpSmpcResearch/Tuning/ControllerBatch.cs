using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The scalar path: a controller and a ledger for each candidate, so that every setting works. The candidates share a window.</summary>
internal sealed class ControllerBatch : CandidateBatch
{
    private const int MaxSize = 128;

    /// <summary>Bounds the memory that the controllers' windows take on one thread.</summary>
    private const int MaxReturnsHeld = 1_000_000;

    private readonly PriceSeries _prices;
    private readonly TrainingReturns _returns;
    private readonly SimulationSettings _account;
    private readonly ControllerSettings[] _settings;
    private readonly OneForecastPerBar _forecaster;
    private readonly Controller[] _controllers;
    private readonly Ledger[] _ledgers;
    private readonly CancellationToken _cancellation;

    public ControllerBatch(
        PriceSeries prices, TrainingReturns returns, TuneGrid grid, SimulationSettings account, int[] candidates, CancellationToken cancellation)
        : base(candidates)
    {
        (_prices, _returns, _account, _cancellation) = (prices, returns, account, cancellation);
        _settings = Array.ConvertAll(candidates, candidate => grid[candidate]);
        _forecaster = new OneForecastPerBar(WeightRule.CreateForecaster(_settings[0]), _settings.Max(settings => settings.Horizon));
        _controllers = new Controller[candidates.Length];
        _ledgers = new Ledger[candidates.Length];
    }

    /// <summary>Divides a grid into groups of one window, small enough to keep all threads busy.</summary>
    public static IEnumerable<int[]> Divide(TuneGrid grid, int threads)
    {
        var largest = Math.Min(MaxSize, MaxReturnsHeld / (grid.History(grid.Count - 1) + 1));
        var size = Math.Clamp(grid.Count / (8 * threads), 1, largest);
        return Enumerable.Range(0, grid.Count).GroupBy(candidate => grid.IsConstant ? 0 : grid.Split(candidate).Window)
            .SelectMany(group => group.Chunk(size));
    }

    public override void Open(int bar)
    {
        for (var slot = 0; slot < _controllers.Length; slot++)
        {
            _controllers[slot] = Simulator.Open(_prices, _settings[slot], bar, _forecaster);
            _ledgers[slot] = new Ledger(_account.Capital, _account.Fee);
        }
    }

    public override void Step(int bar, double[] sums, double[] squares)
    {
        var close = _prices.Closes[bar];
        if (_settings[0].Policy == WeightPolicy.Smpc)
        {
            _forecaster.Prepare(_returns, bar);
        }

        for (var slot = 0; slot < _controllers.Length; slot++)
        {
            // One bar of a heuristic solver can take a while.
            _cancellation.ThrowIfCancellationRequested();
            if (IsRuined(slot))
            {
                continue;
            }

            var controller = _controllers[slot];
            var failuresBefore = controller.SolverFailures;
            var decision = controller.Update(close);
            Solves += decision.SolverExit is null ? 0 : LiveTranches(controller);
            SolverFailures += controller.SolverFailures - failuresBefore;

            ref var ledger = ref _ledgers[slot];
            var before = ledger.Equity;
            if (!decision.IsRuined)
            {
                ledger.Rebalance(decision.Exposure);
                ledger.Mark(_returns.After(bar), decision.CostDrag);
            }

            var change = ledger.Equity / before - 1;
            sums[slot] += change;
            squares[slot] += change * change;
        }
    }

    public override bool IsRuined(int slot) => _ledgers[slot].Equity == 0 || _controllers[slot].Current.IsRuined;

    /// <summary>Each tranche with money in it poses a problem, and only a broken bound can empty one.</summary>
    private static int LiveTranches(Controller controller) =>
        controller.BrokenBounds == 0 ? controller.Settings.Tranches : controller.Save().Tranches.Count(tranche => tranche.Book.Total > 0);

    /// <summary>Forecasts once a bar, as far as the longest horizon, and gives each controller the steps that it plans over.</summary>
    private sealed class OneForecastPerBar(IForecaster inner, int horizon) : IForecaster
    {
        private readonly Forecast[] _steps = new Forecast[horizon];
        private bool _converged;

        public int Window => inner.Window;

        public void Prepare(TrainingReturns returns, int bar) => _converged = returns.Window(bar, Window) is { IsEmpty: false } past && inner.Predict(past, _steps);

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            _steps.AsSpan(0, steps.Length).CopyTo(steps);
            return _converged;
        }
    }
}

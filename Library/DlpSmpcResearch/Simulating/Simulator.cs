using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The paper's recursion plus a fee. Orders, fills and margin are LEAN's business.</summary>
public static class Simulator
{
    /// <summary>Feeds a controller one close at a time and holds what it asks for. Nothing is traded at the last close.</summary>
    /// <param name="prices">The prices, with any history before the opening.</param>
    /// <param name="settings">The controller, period and account.</param>
    /// <param name="forecaster">Your own forecaster, instead of the one that the settings name.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static Simulation Run(PriceSeries prices, SimulationSettings settings, IForecaster? forecaster = null, CancellationToken cancellation = default) =>
        Run(prices, settings, prices.Locate(settings.From, settings.To), forecaster, cancellation);

    /// <summary>Runs over the closes at these indices, which may be one and the same.</summary>
    internal static Simulation Run(
        PriceSeries prices, SimulationSettings settings, (int First, int Last) period, IForecaster? forecaster, CancellationToken cancellation)
    {
        settings.Validate();
        var (first, last) = period;
        var controller = Open(prices, settings.ControllerFor(last - first), first, forecaster);
        return Trade(prices, settings, period, _ => controller, cancellation);
    }

    /// <summary>Trades one account on the decisions of whichever controller <paramref name="controllerAt"/> gives for each close, asked once and in order.</summary>
    internal static Simulation Trade(
        PriceSeries prices, SimulationSettings settings, (int First, int Last) period, Func<int, Controller> controllerAt, CancellationToken cancellation)
    {
        var (first, last) = period;
        var closes = prices.Closes;
        var ledger = new Ledger(settings.Capital, settings.Fee);
        var path = new PathPoint[last - first + 1];
        var exits = new Dictionary<SolverExit, int>();
        List<DateTime> brokenBounds = [];
        Controller controller;
        int count = 0, idleBars = 0;
        for (var bar = first; ; bar++)
        {
            cancellation.ThrowIfCancellationRequested();
            controller = controllerAt(bar);
            var decision = controller.Update(closes[bar]);
            idleBars += controller.IsReady ? 0 : 1;
            if (decision.SolverExit is { } exit)
            {
                exits[exit] = exits.GetValueOrDefault(exit) + 1;
            }

            if (decision.BoundBroken)
            {
                brokenBounds.Add(prices.Times[bar]);
            }

            var point = new PathPoint(decision.Book, decision.Weight, decision.Exposure, ledger.Equity);
            if (bar == last || decision.IsRuined || ledger.Equity == 0)
            {
                path[count++] = point;
                break;
            }

            var traded = ledger.Rebalance(decision.Exposure);
            path[count++] = point with { Turnover = traded / point.Equity, CostPaid = settings.Fee * traded + decision.CostDrag * ledger.Equity };
            ledger.Mark(closes[bar + 1] / closes[bar] - 1, decision.CostDrag);
        }

        return new Simulation(prices, settings, first, path.AsMemory(0, count))
        {
            SolverFailures = controller.SolverFailures,
            SolverExits = exits,
            BrokenBounds = brokenBounds,
            IdleBars = idleBars,
        };
    }

    /// <summary>A controller warmed up on the closes before index <paramref name="first"/>, ready to open there.</summary>
    internal static Controller Open(PriceSeries prices, ControllerSettings settings, int first, IForecaster? forecaster = null)
    {
        var controller = new Controller(settings, forecaster, SolverCatalog.Create(settings.Solver));
        foreach (var close in prices.Closes[Math.Max(0, first - controller.WarmUpCloses)..first])
        {
            controller.WarmUp(close);
        }

        return controller;
    }
}

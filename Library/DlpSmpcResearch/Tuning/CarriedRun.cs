using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One book and one account, carried through changes of settings. A change is traded, and paid for, like any other change of weight.</summary>
internal static class CarriedRun
{
    /// <summary>Runs from the first edge to the last. Each of the settings makes the decisions from its edge up to, but not at, the next.</summary>
    public static Simulation Run(PriceSeries prices, SimulationSettings account, int[] edges, ControllerSettings[] settings,
        CancellationToken cancellation)
    {
        var controller = Simulator.Open(prices, settings[0], edges[0]);
        var ledger = new Ledger(account.Capital, account.Fee);
        var closes = prices.Closes;
        List<PathPoint> path = new(edges[^1] - edges[0] + 1);
        List<DateTime> brokenBounds = [];
        var idleBars = 0;
        for (int bar = edges[0], next = 1; ; bar++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (next < settings.Length && bar == edges[next])
            {
                controller = HandOver(controller, settings[next++], closes[..bar]);
            }

            var decision = controller.Update(closes[bar]);
            idleBars += controller.IsReady ? 0 : 1;
            if (decision.BoundBroken)
            {
                brokenBounds.Add(prices.Times[bar]);
            }

            path.Add(new PathPoint(decision.Book, decision.Weight, decision.Exposure, ledger.Equity));
            if (bar == edges[^1] || decision.IsRuined || ledger.Equity == 0)
            {
                return new Simulation(prices, account with { Controller = controller.Settings }, edges[0], path.ToArray())
                {
                    SolverFailures = controller.SolverFailures,
                    BrokenBounds = brokenBounds,
                    IdleBars = idleBars,
                };
            }

            ledger.Rebalance(decision.Exposure);
            ledger.Mark(closes[bar + 1] / closes[bar] - 1, decision.CostDrag);
        }
    }

    /// <summary>A controller with new settings, the old one's book, and its own window of the closes seen so far.</summary>
    private static Controller HandOver(Controller old, ControllerSettings settings, ReadOnlySpan<double> seen)
    {
        var controller = new Controller(settings, solver: SolverCatalog.Create(settings.Solver));
        controller.Restore(old.Save() with { Returns = TrainingReturns.Between(seen[Math.Max(0, seen.Length - 1 - controller.WarmUpCloses)..]) });
        return controller;
    }
}

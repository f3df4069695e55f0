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
        var next = 1;
        return Simulator.Trade(prices, account, (edges[0], edges[^1]), ControllerAt, cancellation);

        Controller ControllerAt(int bar)
        {
            if (next < settings.Length && bar == edges[next])
            {
                controller = HandOver(controller, settings[next++], prices.Closes[..bar]);
            }

            return controller;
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

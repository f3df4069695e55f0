using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A backtest that LEAN ran.</summary>
/// <param name="Simulation">The path, with the account as LEAN valued it at every close.</param>
/// <param name="Results">LEAN's counts and its own statistics.</param>
/// <param name="Fees">The fees that LEAN charged, in the account's money.</param>
internal sealed record LeanRun(Simulation Simulation, LeanResults Results, double Fees)
{
    /// <summary>What the user must be told, beyond the simulation's own warnings.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Simulation.Settings.Controller is { Cost: > 0, Policy: not WeightPolicy.Hold })
        {
            yield return "On LEAN only the model book pays --cost: it shapes the weights, but isn't taken from the account " +
                "as it is with --engine ideal. --fee is the cost that LEAN charges.";
        }

        if (Results.InvalidOrders + Results.UnfilledOrders > 0)
        {
            yield return $"LEAN rejected {Results.InvalidOrders} order(s) and left {Results.UnfilledOrders} unfilled, " +
                "so the account didn't always hold its target.";
        }

        if (Results.MarginCalls > 0)
        {
            yield return $"LEAN made {Results.MarginCalls} margin call(s).";
        }
    }
}

/// <summary>Runs the LEAN algorithm on a price series, on the installed engine, with no Docker and no network.</summary>
internal static class LeanEngine
{
    /// <summary>LEAN keeps every order in memory and in its result file, at a few kilobytes each.</summary>
    public const int MaxCloses = 200_000;

    private const string PathKey = "path.csv";

    public static LeanRun Run(PriceSeries prices, SimulationSettings settings, CancellationToken cancellation = default) =>
        Run(prices, settings, LeanInstall.Find(), AlgorithmCache.DefaultFolder, cancellation);

    public static LeanRun Run(PriceSeries prices, SimulationSettings settings, LeanInstall install, string cache, CancellationToken cancellation)
    {
        settings.Validate();
        var (first, last) = prices.Locate(settings.From, settings.To);
        var controller = settings.ControllerFor(last - first);
        Check(prices.Times[first..(last + 1)], settings);

        // The controller also refuses the heuristic solvers, which don't go to LEAN.
        var warmUp = new Controller(controller).WarmUpCloses;
        using var workspace = new LeanWorkspace(install);
        workspace.AddPrices("series", prices, Math.Max(0, first - warmUp), last);
        var parameters = new Dictionary<string, string>(SettingsText.Format(controller))
        {
            ["asset"] = "series",
            ["from"] = Stamp.Format(prices.Times[first]),
            ["cash"] = settings.Capital.ToString(CultureInfo.InvariantCulture),
            ["fee"] = settings.Fee.ToString(CultureInfo.InvariantCulture),
            ["path-key"] = PathKey,
        };
        var job = new LeanJob(workspace.Folder, AlgorithmCache.Get(install, cache, workspace.Folder, cancellation), workspace.Data, parameters);
        var results = job.Run(install, cancellation);
        if (results.Failure is { } failure)
        {
            throw new InvalidInputException($"LEAN couldn't finish the backtest. {failure}");
        }

        var rows = LeanPathRow.ReadAll(Path.Combine(job.Storage, PathKey));
        var run = ToSimulation(rows, prices, settings, first, int.Parse(results.RuntimeStatistics["Solver failures"], CultureInfo.InvariantCulture));
        var isWhole = run.Times.SequenceEqual([.. rows.Take(run.Path.Length).Select(row => row.Time)]) &&
            (run.IsRuined || rows.Length == last - first + 1);
        return isWhole
            ? new LeanRun(run, results, rows[run.Path.Length - 1].Fees)
            : throw new InvalidInputException(
                $"LEAN delivered {rows.Length} of the {last - first + 1} closes, or not in order, so its result can't be used.");
    }

    private static void Check(ReadOnlySpan<DateTime> times, SimulationSettings settings)
    {
        InvalidInputException.Require(times.Length <= MaxCloses, "The number of closes on LEAN", "at most 200000", times.Length);
        InvalidInputException.Require(settings.Capital >= 1, "capital on LEAN", "at least 1", settings.Capital);
        var today = DateTime.UtcNow.Date;
        if (times[0].Year < 1900 || times[^1] >= today)
        {
            throw new InvalidInputException(
                $"LEAN backtests from 1900 to yesterday, {Stamp.Format(today.AddDays(-1))}, but the period is " +
                $"{Stamp.Format(times[0])} to {Stamp.Format(times[^1])}. Narrow it with --from or --to.");
        }
    }

    /// <summary>The path ends at the first ruin, as the simulator's does.</summary>
    private static Simulation ToSimulation(LeanPathRow[] rows, PriceSeries prices, SimulationSettings settings, int first, int solverFailures)
    {
        var ruin = Array.FindIndex(rows, row => row.Equity <= 0 || row.Book.Total == 0);
        var kept = ruin < 0 ? rows : rows[..(ruin + 1)];
        var path = kept.Zip(kept.Skip(1).Append(kept[^1]), (row, next) => new PathPoint(row.Book, row.Weight, row.Exposure, Math.Max(0, row.Equity))
        {
            Turnover = row.Equity > 0 ? (next.Traded - row.Traded) / row.Equity : 0,
            CostPaid = next.Fees - row.Fees,
        });
        return new Simulation(prices, settings, first, path.ToArray())
        {
            SolverFailures = solverFailures,
            SolverExits = kept.Select(row => row.Exit).OfType<SolverExit>().CountBy(exit => exit).ToDictionary(),
            BrokenBounds = [.. kept.Where(row => row.BoundBroken).Select(row => row.Time)],
            IdleBars = kept.Count(row => !row.IsReady),
        };
    }
}

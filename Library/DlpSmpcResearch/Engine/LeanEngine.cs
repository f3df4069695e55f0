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
    public IEnumerable<string> Warnings() => LeanEngine.Warnings(Simulation.Settings.Controller, Results);
}

/// <summary>A backtest of several assets that LEAN ran.</summary>
/// <param name="Simulation">The path, with the account as LEAN valued it at every close, and every warning.</param>
/// <param name="Results">LEAN's counts and its own statistics.</param>
/// <param name="Fees">The fees that LEAN charged, in the account's money.</param>
internal sealed record LeanBasketRun(BasketSimulation Simulation, LeanResults Results, double Fees);

/// <summary>Runs the LEAN algorithms on price series, on the installed engine, with no Docker and no network.</summary>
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
        Check(prices.Times[first..(last + 1)], last - first + 1, settings);

        var parameters = new Dictionary<string, string> { ["asset"] = Name(0), ["from"] = Stamp.Format(prices.Times[first]) };
        var (results, rows) = Backtest("DlpSmpcAlgorithm", [prices], settings with { Controller = controller }, parameters, install, cache, cancellation);
        var run = ToSimulation(rows, prices, settings, first, Count(results, "Solver failures"));
        var isWhole = run.Times.SequenceEqual([.. rows.Take(run.Path.Length).Select(row => row.Time)]) &&
            (run.IsRuined || rows.Length == last - first + 1);
        return isWhole ? new LeanRun(run, results, rows[run.Path.Length - 1].Fees) : throw Incomplete(rows.Length, last - first + 1);
    }

    public static LeanBasketRun Run(Basket basket, CancellationToken cancellation = default) =>
        Run(basket, LeanInstall.Find(), AlgorithmCache.DefaultFolder, cancellation);

    public static LeanBasketRun Run(Basket basket, LeanInstall install, string cache, CancellationToken cancellation)
    {
        var settings = basket.Settings;
        var periods = basket.Assets.Select(asset => asset.Locate(settings.From, settings.To)).ToArray();
        Check(basket.Times, periods.Sum(period => period.Last - period.First + 1), settings);
        var parameters = new Dictionary<string, string>
        {
            ["assets"] = string.Join(',', basket.Assets.Select((_, i) => Name(i))),
            ["shares"] = string.Join(',', basket.Allocation.Shares.Select(share => share.ToString(CultureInfo.InvariantCulture))),
            ["max-gross"] = basket.Allocation.MaxGross.ToString(CultureInfo.InvariantCulture),
            ["from"] = Stamp.Format(basket.Times[0]),
            ["to"] = Stamp.Format(basket.Times[^1]),
        };
        var (results, rows) = Backtest("DlpSmpcBasketAlgorithm", basket.Assets, settings, parameters, install, cache, cancellation);

        // The path ends at the account's ruin, as the simulator's does.
        var end = rows.FirstOrDefault(row => row.Equity <= 0)?.Time ?? basket.Times[^1];
        var expected = periods
            .SelectMany((period, i) => basket.Assets[i].Times[period.First..(period.Last + 1)].ToArray().Select(time => (Time: time, Asset: i)))
            .Where(close => close.Time <= end).Order().ToArray();
        rows = [.. rows.TakeWhile(row => row.Time <= end)];
        return rows.Select(row => (row.Time, row.Asset)).SequenceEqual(expected)
            ? new LeanBasketRun(ToSimulation(rows, basket, results), results, rows[^1].Fees)
            : throw Incomplete(rows.Length, expected.Length);
    }

    /// <summary>What the user must be told about a run on LEAN, beyond its books' own warnings.</summary>
    public static IEnumerable<string> Warnings(ControllerSettings controller, LeanResults results)
    {
        if (controller is { Cost: > 0, Policy: not WeightPolicy.Hold })
        {
            yield return "On LEAN only the model book pays --cost: it shapes the weights, but isn't taken from the account " +
                "as it is with --engine ideal. --fee is the cost that LEAN charges.";
        }

        if (results.InvalidOrders + results.UnfilledOrders > 0)
        {
            yield return $"LEAN rejected {results.InvalidOrders} order(s) and left {results.UnfilledOrders} unfilled, " +
                "so the account didn't always hold its target.";
        }

        if (results.MarginCalls > 0)
        {
            yield return $"LEAN made {results.MarginCalls} margin call(s).";
        }
    }

    private static string Name(int asset) => $"series{asset + 1}";

    private static int Count(LeanResults results, string statistic) => int.Parse(results.RuntimeStatistics[statistic], CultureInfo.InvariantCulture);

    private static InvalidInputException Incomplete(int delivered, int closes) =>
        new($"LEAN delivered {delivered} of the {closes} closes, or not in order, so its result can't be used.");

    /// <summary>Runs an algorithm on the assets' closes in the period, and on those before it that fill the estimation window.</summary>
    private static (LeanResults Results, LeanPathRow[] Rows) Backtest(
        string algorithm, IReadOnlyList<PriceSeries> assets, SimulationSettings settings, Dictionary<string, string> own,
        LeanInstall install, string cache, CancellationToken cancellation)
    {
        // The controller also refuses the heuristic solvers, which don't go to LEAN.
        var warmUp = new Controller(settings.ControllerFor(returns: 1)).WarmUpCloses;
        using var workspace = new LeanWorkspace(install);
        foreach (var (i, prices) in assets.Index())
        {
            var (first, last) = prices.Locate(settings.From, settings.To);
            workspace.AddPrices(Name(i), prices, Math.Max(0, first - warmUp), last);
        }

        var parameters = new Dictionary<string, string>(SettingsText.Format(settings.Controller).Concat(own))
        {
            ["cash"] = settings.Capital.ToString(CultureInfo.InvariantCulture),
            ["fee"] = settings.Fee.ToString(CultureInfo.InvariantCulture),
            ["path-key"] = PathKey,
        };
        var assembly = AlgorithmCache.Get(install, cache, workspace.Folder, cancellation);
        var job = new LeanJob(workspace.Folder, assembly, workspace.Data, parameters) { TypeName = algorithm };
        var results = job.Run(install, cancellation);
        return results.Failure is { } failure
            ? throw new InvalidInputException($"LEAN couldn't finish the backtest. {failure}")
            : (results, LeanPathRow.ReadAll(Path.Combine(job.Storage, PathKey)));
    }

    private static void Check(ReadOnlySpan<DateTime> times, int closes, SimulationSettings settings)
    {
        InvalidInputException.Require(closes <= MaxCloses, "The number of closes on LEAN", "at most 200000", closes);
        InvalidInputException.Require(settings.Capital >= 1, "capital on LEAN", "at least 1", settings.Capital);
        var today = DateTime.UtcNow.Date;
        if (times[0].Year < 1900 || times[^1] >= today)
        {
            throw new InvalidInputException(
                $"LEAN backtests from 1900 to yesterday, {Stamp.Format(today.AddDays(-1))}, but the period is " +
                $"{Stamp.Format(times[0])} to {Stamp.Format(times[^1])}. Narrow it with --from or --to.");
        }
    }

    /// <summary>The rows are one for each close of each asset. Between its closes an asset keeps its notional.</summary>
    private static BasketSimulation ToSimulation(LeanPathRow[] rows, Basket basket, LeanResults results)
    {
        var steps = rows.GroupBy(row => row.Time).ToArray();
        var equity = Array.ConvertAll(steps, step => Math.Max(0, step.First().Equity));
        var exposures = basket.Assets.Select(_ => new double[steps.Length]).ToArray();
        var notionals = new double[exposures.Length];
        for (var t = 0; t < steps.Length && equity[t] > 0; t++)
        {
            foreach (var row in steps[t])
            {
                notionals[row.Asset] = row.Target * equity[t];
            }

            for (var i = 0; i < notionals.Length; i++)
            {
                exposures[i][t] = notionals[i] / equity[t];
            }
        }

        var settings = basket.Settings;
        var warnings = rows.Where(row => row.Equity > 0).GroupBy(row => row.Asset).OrderBy(book => book.Key).SelectMany(book =>
        {
            var prices = basket.Assets[book.Key];
            var failures = book.Count(row => row.Exit is { } exit && new SolverResult(0, exit, 0).Failed);
            return ToSimulation([.. book], prices, settings, prices.Locate(settings.From, settings.To).First, failures)
                .Warnings().Select(warning => $"{prices.Name}: {warning}");
        });
        string[] ruin = equity[^1] == 0 ? [$"The account was ruined on {Stamp.Format(steps[^1].Key)}, and the run stopped there."] : [];
        return new BasketSimulation([.. basket.Assets.Select(asset => asset.Name)], basket.Times[..steps.Length], equity, exposures, basket.BarsPerYear)
        {
            SolverFailures = Count(results, "Solver failures"),
            BrokenBounds = Count(results, "Broken bounds"),
            Warnings = [.. warnings, .. ruin, .. Warnings(settings.Controller, results)],
        };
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

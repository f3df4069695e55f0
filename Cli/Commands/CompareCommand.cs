using System.CommandLine;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class CompareCommand
{
    /// <summary>Past this many solves in a run the heuristics take many minutes, so they run only when asked for by name.</summary>
    public const int MaxHeuristicSolves = 20_000;

    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "compare",
            "Run SMPC under each solver against a constant weight, w1, w2, w3 and buy-and-hold, without cost and with it: " +
            "the paper's 0.001, unless --cost or --fee is given.",
            "compare --solvers global,lbfgsb --out out",
            "compare BTC-USD.csv --from 2019-12-31 --to 2025-12-30 --fee 0.001");
        var prices = PriceFlags.AddArgument(command);
        var runFlags = new RunFlags(command);
        var solversFlag = new SolversFlag(command);
        var priceFlags = new PriceFlags(command);
        var engine = new IdealEngineFlag(command);
        var folderFlag = new Flag(command, "out", "dir", "Write compare.csv and report.html here.");
        command.SetAction(parsed =>
        {
            var (settings, chosen, folder) = (runFlags.Read(parsed), solversFlag.Read(parsed), folderFlag.Path(parsed));
            engine.Check(parsed);
            if (Flag.IsGiven(parsed, "solver"))
            {
                chosen = chosen is null ? [settings.Controller.Solver] : throw new InvalidInputException("Give --solver or --solvers, not both.");
            }

            if (!Flag.IsGiven(parsed, "cost") && !Flag.IsGiven(parsed, "fee"))
            {
                settings = settings with { Controller = settings.Controller with { Cost = Comparison.PaperCost } };
            }

            var reading = priceFlags.Read(parsed, parsed.GetValue(prices), terminal);
            List<string> warnings = Flag.IsGiven(parsed, "policy") ? ["compare runs every policy, so --policy has no effect."] : [];
            var contenders = Contender.Field(settings.Controller, chosen ?? DefaultSolvers(reading.Series, settings, warnings));
            if (settings.Controller.ConstantWeight > settings.Controller.MaxWeight)
            {
                warnings.Add($"The constant weight was lowered to {Figure.Number(settings.Controller.MaxWeight, "0.####")}, the cap that the return bounds set.");
            }

            var comparison = terminal.WithProgress(
                "Comparing", progress => Comparison.Run(reading.Series, settings, contenders, progress: progress, cancellation: terminal.Cancellation));
            warnings.AddRange(comparison.Warnings());
            warnings.ForEach(terminal.Warn);
            warnings.InsertRange(0, reading.Warnings);
            if (folder is not null)
            {
                ComparisonTables.WriteCsv(Path.Combine(folder, "compare.csv"), comparison);
                ComparisonReport.Write(Path.Combine(folder, "report.html"), comparison, warnings);
                terminal.Note($"Wrote compare.csv and report.html in {folder}.");
            }

            if (command.WantsJson(parsed))
            {
                terminal.Json(Json(comparison, warnings));
            }
            else
            {
                Print(terminal, comparison);
            }
        });
        return command;
    }

    /// <summary>A comparison as JSON, with each run as <paramref name="describe"/> gives it for an entry without cost and with it.</summary>
    public static JsonObject Json(Comparison comparison, Func<ComparisonEntry, bool, JsonObject> describe) => new()
    {
        ["asset"] = comparison.Asset,
        ["from"] = Stamp.Format(comparison.Start),
        ["to"] = Stamp.Format(comparison.End),
        ["bars"] = comparison.Bars,
        ["barsPerYear"] = comparison.BarsPerYear,
        ["cost"] = comparison.Settings.Controller.Cost,
        ["fee"] = comparison.Settings.Fee,
        ["referenceSolver"] = comparison.ReferenceSolver,
        ["entries"] = new JsonArray([.. comparison.Entries.Select(entry => new JsonObject
        {
            ["name"] = entry.Name,
            ["policy"] = SettingsText.Spell(entry.Contender.Policy),
            ["solver"] = entry.Contender.Solver,
            ["weight"] = entry.Contender.ConstantWeight,
            ["withoutCost"] = describe(entry, false),
            ["withCost"] = describe(entry, true),
            ["weightDeviation"] = entry.Deviation is { } deviation ? new JsonObject { ["mean"] = deviation.Mean, ["max"] = deviation.Max } : null,
        })]),
    };

    public static JsonObject Json(ComparedRun run)
    {
        var json = Show.Json(run.Metrics);
        json["turnover"] = Show.Json(run.YearlyTurnover);
        json["ruined"] = run.IsRuined;
        json["solverFailures"] = run.SolverFailures;
        return json;
    }

    public static void PrintSolvers(Terminal terminal, Comparison comparison)
    {
        terminal.Line("\n" + ComparisonTables.SolverCaption(comparison));
        terminal.Table(ComparisonTables.SolverHeaders, ComparisonTables.Solvers(comparison));
    }

    private static IEnumerable<string> DefaultSolvers(PriceSeries prices, SimulationSettings settings, List<string> warnings)
    {
        if (settings.Controller.TradeCost > 0)
        {
            warnings.Add("Only the global solver can plan for --trade-cost, so the others were left out.");
            return [settings.Controller.Solver];
        }

        var (first, last) = prices.Locate(settings.From, settings.To);
        var solves = (long)(last - first) * settings.Controller.Tranches;
        if (solves <= MaxHeuristicSolves)
        {
            return SolverCatalog.Names;
        }

        warnings.Add($"The heuristics were left out: a run needs {Figure.Count(solves)} solves, and past {Figure.Count(MaxHeuristicSolves)} " +
            "they take very long. Name them in --solvers to run them anyway.");
        return SolverCatalog.Names.Where(solver => !Contender.IsHeuristic(solver));
    }

    private static JsonObject Json(Comparison comparison, List<string> warnings)
    {
        var json = Json(comparison, (entry, withCost) => Json(entry.Run(withCost)));
        var settings = Show.Json(comparison.Settings.Controller);
        settings.Remove("policy");
        settings.Remove("solver");
        json["settings"] = settings;
        json["warnings"] = Show.Json(warnings);
        return json;
    }

    private static void Print(Terminal terminal, Comparison comparison)
    {
        terminal.Line($"{comparison.Asset}, {AccountSections.Period(comparison.Start, comparison.End, comparison.Bars)}");
        terminal.Line("\nWithout cost");
        terminal.Table(ComparisonTables.ResultHeaders, ComparisonTables.Results(comparison, withCost: false));
        terminal.Line("\n" + ComparisonTables.CostCaption(comparison));
        terminal.Table(ComparisonTables.ResultHeaders, ComparisonTables.Results(comparison, withCost: true));
        PrintSolvers(terminal, comparison);
    }
}

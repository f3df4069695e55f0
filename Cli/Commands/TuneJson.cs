using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>A tuning result as JSON. Nothing in it depends on the threads or the processor.</summary>
internal static class TuneJson
{
    private const int LeaderCount = 10;

    public static JsonObject Of(TuneResult result, IEnumerable<string> warnings)
    {
        var (main, settings) = (result.Main, result.Settings);
        var json = Of(main);
        json["constant"] = result.Constant is { } constant ? Of(constant) : null;
        json["hold"] = Of(result.Hold);
        json["criterion"] = new JsonObject
        {
            ["name"] = SettingsText.Spell(settings.Measure),
            ["riskWeight"] = Show.Json(settings.Measure == TuneMeasure.MeanVariance ? settings.RiskWeight : null),
            ["folds"] = settings.Folds,
            ["starts"] = settings.Starts,
            ["startStep"] = settings.StartStep,
            ["acrossStarts"] = SettingsText.Spell(settings.AcrossStarts),
            ["blocks"] = settings.Blocks,
            ["fee"] = settings.Run.Fee,
            ["barsPerYear"] = main.Search.Criterion.BarsPerYear,
        };
        json["settings"] = Show.Json(main.Best);
        json["leaders"] = List(main.Leaders(LeaderCount), candidate => Of(main.Grid, candidate, main.Search.Scores[candidate]));
        json["warnings"] = Show.Json(warnings);
        return json;
    }

    private static JsonObject Of(TunedPolicy policy)
    {
        var (winner, isWalk) = (policy.Winner, policy.Steps.Count > 0);
        var json = Of(policy.Grid, winner);
        json["configurations"] = policy.Grid.Count;
        json["solves"] = policy.Solves;
        json["solverFailures"] = policy.SolverFailures;
        json["ruinedCandidates"] = policy.RuinedCandidates;
        json["training"] = isWalk ? null : Of(winner.From, winner.To, winner.Training);
        json["folds"] = isWalk ? null : List(winner.Folds, fold => With(Of(fold.From, fold.To, fold.Metrics), "score", Show.Json(fold.Score)));
        json["heldOut"] = isWalk ? null : Of(policy.OutOfSample);
        json["walkForward"] = isWalk && Of(policy.OutOfSample) is { } walk ? With(walk, "steps", List(policy.Steps, step => Of(policy.Grid, step))) : null;
        return json;
    }

    private static JsonObject Of(TuneGrid grid, TuneWinner winner) => new()
    {
        ["best"] = Of(grid, winner.Candidate, winner.Score),
        ["trainFrom"] = Stamp.Format(winner.From),
        ["trainTo"] = Stamp.Format(winner.To),
        ["deflatedSharpe"] = Show.Json(winner.DeflatedSharpe),
        ["luckySharpe"] = Show.Json(winner.LuckySharpe),
        ["overfitProbability"] = Show.Json(winner.OverfitProbability),
    };

    private static JsonObject Of(TuneGrid grid, WalkStep step)
    {
        var json = Of(grid, step.Winner);
        json["from"] = Stamp.Format(step.Winner.To);
        json["to"] = Stamp.Format(step.To);
        json["totalReturn"] = Show.Json(step.Return);
        return json;
    }

    private static JsonObject Of(TuneGrid grid, int candidate, double score)
    {
        var settings = grid[candidate];
        return new JsonObject
        {
            ["gamma"] = grid.IsConstant ? null : settings.RiskAversion,
            ["horizon"] = grid.IsConstant ? null : settings.Horizon,
            ["window"] = grid.IsConstant ? null : settings.Window,
            ["weight"] = grid.IsConstant ? settings.ConstantWeight : null,
            ["score"] = Show.Json(score),
        };
    }

    private static JsonObject? Of(Simulation? run) => run is null ? null : With(Of(run.Times[0], run.Times[^1], run.Metrics), "ruined", run.IsRuined);

    private static JsonObject Of(DateTime from, DateTime to, Metrics metrics) =>
        With(With(Show.Json(metrics), "from", Stamp.Format(from)), "to", Stamp.Format(to));

    private static JsonObject With(JsonObject json, string key, JsonNode? value)
    {
        json[key] = value;
        return json;
    }

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode> convert) => [.. items.Select(convert)];
}

using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The stress tests' figures as JSON.</summary>
internal static class StressJson
{
    public static JsonObject Of(StressResult result)
    {
        var (run, verdict, all) = (result.Run, Verdict.Of(result), result.All);
        var json = Show.Json(run.Metrics);
        json["from"] = Stamp.Format(run.Times[0]);
        json["to"] = Stamp.Format(run.Prices.Times[result.Starts.Starts.Last]);
        json["fee"] = run.Settings.Fee;
        json["settings"] = Show.Json(run.Settings.Controller);
        json["rating"] = SettingsText.Spell(verdict.Rating);
        json["verdict"] = Show.Json(verdict.Sentences);
        json["warnings"] = Show.Json(result.Warnings());
        json["runs"] = all.Count;
        json["ruined"] = all.Ruined;
        json["solverFailures"] = all.SolverFailures;
        json["hold"] = Show.Json(result.Hold.Metrics);
        json["startDates"] = WithEach(Of(result.Starts), result.Starts.Outcomes, "date", trial => Stamp.Format(run.Prices.Times[trial.First]));
        json["parameters"] = WithEach(Of(result.Neighbours), result.Neighbours, "changes", Changes);
        json["costs"] = WithEach(Of(result.Costs), result.Costs, "changes", Changes);
        json["delay"] = Of(result.Delayed);

        var bootstrap = Of(result.Resampled);
        bootstrap["percentile5Return"] = Show.Json(result.Resampled.Return(0.05));
        bootstrap["percentile95Return"] = Show.Json(result.Resampled.Return(0.95));
        bootstrap["beatingHold"] = result.ResampledBeatingHold;
        bootstrap["block"] = result.Block;
        bootstrap["seed"] = result.Options.Seed;
        json["bootstrap"] = bootstrap;
        return json;

        JsonObject Changes(Trial trial) => new(trial.Changes(run.Settings).Select(change => KeyValuePair.Create(change.Name, (JsonNode?)change.Text)));
    }

    /// <summary>The "startDates" object, without the single runs.</summary>
    public static JsonObject Of(StartDateRange range)
    {
        var json = Of(range.Outcomes);
        json["earliest"] = Stamp.Format(range.Starts.Earliest);
        json["latest"] = Stamp.Format(range.Starts.Latest);
        json["spread"] = range.Starts.Spread;
        json["step"] = range.Starts.Step;
        json["barsBefore"] = range.Starts.BarsBefore;
        json["barsAfter"] = range.Starts.BarsAfter;
        json["distinct"] = range.Starts.Distinct;
        return json;
    }

    public static JsonObject Of(Outcomes outcomes) => new()
    {
        ["runs"] = outcomes.Count,
        ["losing"] = outcomes.Losing,
        ["minReturn"] = Show.Json(outcomes.Return(0)),
        ["medianReturn"] = Show.Json(outcomes.Return(0.5)),
        ["maxReturn"] = Show.Json(outcomes.Return(1)),
        ["minSharpe"] = Show.Json(outcomes.Sharpe(0)),
        ["medianSharpe"] = Show.Json(outcomes.Sharpe(0.5)),
        ["maxSharpe"] = Show.Json(outcomes.Sharpe(1)),
        ["maxDrawdown"] = Show.Json(outcomes.Drawdown(1)),
        ["idle"] = outcomes.Idle,
        ["ruined"] = outcomes.Ruined,
        ["solverFailures"] = outcomes.SolverFailures,
    };

    private static JsonObject Of(Outcome outcome)
    {
        var json = Show.Json(outcome.Metrics);
        json["isRuined"] = outcome.IsRuined;
        json["solverFailures"] = outcome.SolverFailures;
        return json;
    }

    /// <summary>Adds the single runs to a group's figures, each under what sets it apart.</summary>
    private static JsonObject WithEach(JsonObject group, Outcomes outcomes, string key, Func<Trial, JsonNode> identify)
    {
        JsonArray each = [];
        foreach (var outcome in outcomes.Runs)
        {
            var json = Of(outcome);
            json.Insert(0, key, identify(outcome.Trial));
            each.Add(json);
        }

        group["outcomes"] = each;
        return group;
    }
}

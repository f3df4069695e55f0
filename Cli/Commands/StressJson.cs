using System.Text.Json.Nodes;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The stress tests' figures as JSON.</summary>
internal static class StressJson
{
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

    private static JsonObject Of(Outcomes outcomes) => new()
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
}

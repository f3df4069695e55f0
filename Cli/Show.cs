using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The one way that metrics and settings appear in tables and in JSON.</summary>
internal static class Show
{
    public static IReadOnlyList<string> MetricHeaders { get; } = ["Total return", "Sharpe", "Sortino", "Max drawdown"];

    /// <summary>The cells under <see cref="MetricHeaders"/>.</summary>
    public static string[] Cells(Metrics metrics) =>
        [Figure.SignedPercent(metrics.TotalReturn), Figure.Number(metrics.Sharpe), Figure.Number(metrics.Sortino), Figure.Percent(metrics.MaxDrawdown)];

    /// <summary>A JSON number, or null where it is undefined.</summary>
    public static JsonNode? Json(double? value) => value is { } known && double.IsFinite(known) ? JsonValue.Create(known) : null;

    public static JsonObject Json(Metrics metrics) => new()
    {
        ["totalReturn"] = Json(metrics.TotalReturn),
        ["sharpe"] = Json(metrics.Sharpe),
        ["sortino"] = Json(metrics.Sortino),
        ["maxDrawdown"] = Json(metrics.MaxDrawdown),
        ["volatility"] = Json(metrics.Volatility),
    };

    public static JsonArray Json(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    /// <summary>Every setting under its flag's name, as text that the flag and the LEAN parameter accept.</summary>
    public static JsonObject Json(ControllerSettings settings) =>
        new(SettingsText.Fields.Select(field => KeyValuePair.Create(field.Name, (JsonNode?)field.Write(settings))));
}

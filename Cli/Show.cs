using System.Globalization;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The one way that figures appear in text and in JSON.</summary>
internal static class Show
{
    public static IReadOnlyList<string> MetricHeaders { get; } = ["Total return", "Sharpe", "Sortino", "Max drawdown"];

    public static string Percent(double? fraction) => Number(100 * fraction, "0.00'%'");

    public static string SignedPercent(double? fraction) => Number(100 * fraction, "+0.00'%';-0.00'%';0.00'%'");

    public static string Number(double? value, string format = "0.00") =>
        value is { } known && double.IsFinite(known) ? known.ToString(format, CultureInfo.InvariantCulture) : "n/a";

    /// <summary>The cells under <see cref="MetricHeaders"/>.</summary>
    public static string[] Cells(Metrics metrics) =>
        [SignedPercent(metrics.TotalReturn), Number(metrics.Sharpe), Number(metrics.Sortino), Percent(metrics.MaxDrawdown)];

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

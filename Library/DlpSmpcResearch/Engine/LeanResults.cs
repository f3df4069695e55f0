using System.Text.Json;

namespace DlpSmpcResearch;

/// <summary>What LEAN's result file says about a backtest.</summary>
internal sealed record LeanResults
{
    /// <summary>LEAN's OrderStatus.Filled and Invalid, and the tag of the orders that a margin call sends.</summary>
    private const int FilledStatus = 3, InvalidStatus = 7;
    private const string MarginCallTag = "Margin Call";

    /// <summary>Why the run failed, or null if it completed.</summary>
    public string? Failure { get; private init; }

    public int Orders { get; private init; }

    public int InvalidOrders { get; private init; }

    /// <summary>The number of orders that were cancelled or are still open.</summary>
    public int UnfilledOrders { get; private init; }

    /// <summary>The number of orders that LEAN placed to meet a margin call.</summary>
    public int MarginCalls { get; private init; }

    /// <summary>LEAN's own statistics, named and rounded as it prints them. Its ratios follow its conventions, not those of <see cref="Metrics"/>.</summary>
    public IReadOnlyDictionary<string, string> Statistics { get; private init; } = new Dictionary<string, string>();

    /// <summary>The runtime statistics at the end, the algorithm's included.</summary>
    public IReadOnlyDictionary<string, string> RuntimeStatistics { get; private init; } = new Dictionary<string, string>();

    public static LeanResults Read(string path, int exitCode, IReadOnlyList<string> output)
    {
        var logged = output.FirstOrDefault(line => line.Contains("ERROR::", StringComparison.Ordinal)) ?? output.FirstOrDefault(line => line.Length > 0);
        var crash = $"It ended with exit code {exitCode}. {logged}";
        try
        {
            using var stream = File.OpenRead(path);
            using var document = JsonDocument.Parse(stream);
            var root = document.RootElement;
            var orders = Members(root, "orders").Select(order => order.Value).ToArray();
            var error = Texts(root, "state").GetValueOrDefault("RuntimeError");
            return new LeanResults
            {
                Failure = !string.IsNullOrEmpty(error) ? error.Split('\n')[0].Trim() : exitCode != 0 ? crash : null,
                Orders = orders.Length,
                InvalidOrders = orders.Count(order => order.GetProperty("status").GetInt32() == InvalidStatus),
                UnfilledOrders = orders.Count(order => order.GetProperty("status").GetInt32() is not (FilledStatus or InvalidStatus)),
                MarginCalls = orders.Count(order => order.TryGetProperty("tag", out var tag) && tag.GetString() == MarginCallTag),
                Statistics = Texts(root, "statistics"),
                RuntimeStatistics = Texts(root, "runtimeStatistics"),
            };
        }
        catch (Exception error) when (error is IOException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return new LeanResults { Failure = exitCode != 0 ? crash : $"Its results can't be read: {error.Message}" };
        }
    }

    private static JsonProperty[] Members(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.Object ? [.. value.EnumerateObject()] : [];

    private static Dictionary<string, string> Texts(JsonElement parent, string name) =>
        Members(parent, name).ToDictionary(member => member.Name, member => member.Value.ToString());
}

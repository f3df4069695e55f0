namespace DlpSmpcResearch.Tests;

/// <summary>Prices and settings that the stress tests share.</summary>
internal static class StressCases
{
    public static SimulationSettings PaperPeriod { get; } = new() { From = new DateTime(2019, 12, 31), To = new DateTime(2025, 12, 30) };

    /// <summary>Every policy and every option, as "name=value" pairs.</summary>
    public static IEnumerable<string> Options => [.. EveryOption.Cases, "policy=w2", "horizon=1 window=2"];

    public static PriceSeries Bitcoin() => PriceFile.Read(TestFiles.Prices("paper/BTC-USD.csv")).Series;

    public static DateTime Day(int index) => new DateTime(2020, 1, 1).AddDays(index);

    public static PriceSeries Daily(params double[] closes) => new("test", closes.Select((_, i) => Day(i)), closes);

    public static PriceSeries Walk(int count, int seed = 1) => Daily(RandomWalk.Closes(seed, count));
}

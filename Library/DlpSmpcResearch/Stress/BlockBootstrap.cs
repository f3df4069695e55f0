namespace DlpSmpcResearch;

/// <summary>
/// The circular block bootstrap: other histories, made of runs of consecutive real returns drawn with replacement.
/// Blocks wrap round the period's end, so that every return is as likely as any other.
/// </summary>
internal static class BlockBootstrap
{
    /// <summary>Keeps the closes from index <paramref name="history"/> to <paramref name="first"/>, and resamples the rest of the period.</summary>
    public static PriceSeries Resample(PriceSeries prices, int history, int first, int last, int block, int seed)
    {
        var random = new Random(seed);
        var real = prices.Closes[first..(last + 1)];
        var closes = prices.Closes[history..(last + 1)].ToArray();
        var made = closes.AsSpan(first - history);
        var returns = last - first;
        var source = 0;
        for (var i = 0; i < returns; i++)
        {
            source = i % block == 0 ? random.Next(returns) : (source + 1) % returns;
            made[i + 1] = made[i] * (real[source + 1] / real[source]);
        }

        return PriceSeries.Own(prices.Name + " (resampled)", prices.Times[history..(last + 1)].ToArray(), closes);
    }
}

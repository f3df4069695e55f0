using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>One pair's daily candles in an exchange's public API. Both APIs answer with an array of arrays, the start first and the close fifth.</summary>
/// <param name="SeriesName">The exchange and the pair.</param>
/// <param name="DefaultAddress">The exchange's own server.</param>
/// <param name="FirstDay">The exchange has no candle before this day.</param>
/// <param name="PageDays">The most candles that one request may ask for.</param>
/// <param name="TimeUnit">What a candle's start is counted in, since 1970.</param>
/// <param name="Request">The path and query for the candles that start from one day to another, both included.</param>
internal sealed record CandleSource(
    string SeriesName, string DefaultAddress, DateTime FirstDay, int PageDays, TimeSpan TimeUnit, Func<DateTime, DateTime, string> Request)
{
    public static CandleSource Create(string exchange, string symbol)
    {
        var pair = symbol.Trim().ToUpperInvariant().Replace('/', '-');
        if (pair.Length > 40 || !pair.Any(char.IsAsciiLetterOrDigit) || !pair.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'))
        {
            throw new InvalidInputException($"The symbol must be a pair such as BTC-USD or BTCUSDT, but is {Words.Quote(symbol)}.");
        }

        return exchange.Trim().ToLowerInvariant() switch
        {
            "coinbase" => Coinbase(pair),
            "binance" => Binance(pair.Replace("-", "", StringComparison.Ordinal)),
            _ => throw new InvalidInputException($"The exchange must be coinbase or binance, but is {Words.Quote(exchange)}."),
        };
    }

    private static CandleSource Coinbase(string pair) => new(
        $"coinbase-{pair}",
        "https://api.exchange.coinbase.com",
        new DateTime(2014, 12, 1),
        300,
        TimeSpan.FromSeconds(1),
        (first, last) => string.Create(CultureInfo.InvariantCulture, $"products/{pair}/candles?granularity=86400&start={first:s}Z&end={last:s}Z"));

    /// <summary>Binance asks those who want only market data to use this host.</summary>
    private static CandleSource Binance(string pair) => new(
        $"binance-{pair}",
        "https://data-api.binance.vision",
        new DateTime(2017, 7, 1),
        1000,
        TimeSpan.FromMilliseconds(1),
        (first, last) => $"api/v3/klines?symbol={pair}&interval=1d&limit=1000&startTime={Milliseconds(first)}&endTime={Milliseconds(last)}");

    private static long Milliseconds(DateTime day) => (day - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond;
}

using System.Globalization;
using System.Text.Json;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Pages through a pair's daily candles.</summary>
internal static class CandleDownload
{
    /// <summary>The closes of the finished UTC days in a period. Any page that fails fails the whole.</summary>
    public static PriceReading Run(CandleSource source, ExchangeClient client, DateTime? from, DateTime? to, DateTime utcNow)
    {
        if (from?.Date > to?.Date)
        {
            throw new InvalidInputException($"--from ({Stamp.Format(from.Value)}) is after --to ({Stamp.Format(to.Value)}).");
        }

        var start = from > source.FirstDay ? from.Value.Date : source.FirstDay;
        var end = to < utcNow.Date ? to.Value.Date : utcNow.Date.AddDays(-1);
        SortedDictionary<DateTime, double> closes = [];

        // An empty page doesn't end the search: there are no candles before a pair's listing, nor for days without trades.
        for (var first = start; first <= end; first = first.AddDays(source.PageDays))
        {
            var last = first.AddDays(Math.Min(source.PageDays - 1, (end - first).Days));
            var (body, serverTime) = client.Get(source.Request(first, last));

            // If this machine's clock runs ahead, its yesterday may be the exchange's today. Coinbase may add candles from before the start.
            end = serverTime?.Date <= end ? serverTime.Value.Date.AddDays(-1) : end;
            foreach (var (day, close) in Candles(body, source.TimeUnit).Where(candle => candle.Day >= start && candle.Day <= end))
            {
                if (!closes.TryAdd(day, close) && closes[day] != close)
                {
                    throw new InvalidInputException($"The exchange gave two different closes for {Stamp.Format(day)}.");
                }
            }
        }

        if (closes.Count == 0)
        {
            throw new InvalidInputException($"There are no finished daily candles of {source.SeriesName} in that period.");
        }

        var series = new PriceSeries(source.SeriesName, closes.Keys, closes.Values);
        var audit = new SeriesAudit(series);
        List<string> warnings = [.. audit.Warnings];
        if (series.Times[0] > from || series.Times[^1] < end)
        {
            warnings.Add($"the exchange has candles only from {Stamp.Format(series.Times[0])} to {Stamp.Format(series.Times[^1])}.");
        }

        return new PriceReading(series, "close", warnings) { Format = "daily candles", Gaps = audit.Gaps, Jumps = audit.Jumps };
    }

    private static List<(DateTime Day, double Close)> Candles(string body, TimeSpan unit)
    {
        try
        {
            using var json = JsonDocument.Parse(body);
            return [.. json.RootElement.EnumerateArray().Select(candle => (DayOf(candle[0].GetInt64(), unit), CloseOf(candle[4])))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException
            or OverflowException or IndexOutOfRangeException or ArgumentException)
        {
            throw new InvalidInputException($"The exchange's answer is no list of daily candles: {Words.Quote(body)}.", error);
        }
    }

    private static DateTime DayOf(long start, TimeSpan unit) =>
        new DateTime(checked(DateTime.UnixEpoch.Ticks + start * unit.Ticks)) is { TimeOfDay.Ticks: 0 } day
        ? day
        : throw new FormatException("A candle doesn't start at midnight in UTC.");

    /// <summary>Binance sends its prices as strings.</summary>
    private static double CloseOf(JsonElement close) =>
        close.ValueKind == JsonValueKind.String ? double.Parse(close.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture) : close.GetDouble();
}

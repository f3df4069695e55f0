using System.Text.Json;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Orders;
using QuantConnect.Securities;

namespace DlpSmpcLean.Tests;

/// <summary>The account at a traded bar: the units held as it arrived, and the equity once the algorithm had acted on it.</summary>
internal sealed record BarEntry(DateTime End, double Close, double Price, double Held, double Equity, double Lot, int OpenOrders);

/// <summary>An order event that filled something or closed the order, and the balances after it.</summary>
internal sealed record OrderEntry(DateTime Sent, DateTime Time, string Type, string Status, string Tag, double Filled, decimal Held, decimal Cash)
{
    public string Ticker { get; init; }
}

/// <summary>One asset of a basket as a slice arrived, and the equity then.</summary>
internal sealed record PositionEntry(DateTime Time, string Ticker, double Price, double Held, double Equity);

/// <summary>A weight as the saved state has it.</summary>
internal sealed record StateEntry(DateTime Stamp, double Weight, double LongSleeve, int Restarts);

/// <summary>What an algorithm inside the engine tells the test outside, in files in the engine's working folder.</summary>
internal static class Journal
{
    private static readonly Lock Gate = new();

    public static void Write<T>(T entry)
    {
        lock (Gate)
        {
            File.AppendAllText(typeof(T).Name + ".jsonl", JsonSerializer.Serialize(entry) + "\n");
        }
    }

    /// <summary>Whole lines only: the engine may still be writing.</summary>
    public static T[] Read<T>(string folder)
    {
        var path = Path.Combine(folder, typeof(T).Name + ".jsonl");
        using var reader = new StreamReader(new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.ReadWrite));
        return [.. reader.ReadToEnd().Split('\n')[..^1].Select(line => JsonSerializer.Deserialize<T>(line))];
    }

    public static decimal Held(Security security) =>
        security.Type == SecurityType.Crypto ? ((IBaseCurrencySymbol)security).BaseCurrency.Amount : security.Holdings.Quantity;

    /// <summary>Lets the algorithm act on its slice, and notes the bar if there is one.</summary>
    public static void WriteBar(QCAlgorithm algorithm, Action act)
    {
        var security = algorithm.Securities.Values.Single(security => security.Subscriptions.Any(config => !config.IsInternalFeed));
        var held = Held(security);
        act();
        if (algorithm.CurrentSlice.Bars.TryGetValue(security.Symbol, out var bar))
        {
            Write(new BarEntry(
                bar.EndTime, (double)bar.Close, (double)security.Price, (double)held, (double)algorithm.Portfolio.TotalPortfolioValue,
                (double)security.SymbolProperties.LotSize,
                algorithm.Transactions.GetOpenOrders().Count(order => order.Status != OrderStatus.CancelPending)));
        }
    }

    public static void WritePositions(QCAlgorithm algorithm)
    {
        foreach (var security in algorithm.Securities.Total)
        {
            Write(new PositionEntry(
                algorithm.UtcTime, security.Symbol.Value, (double)security.Price, (double)Held(security), (double)algorithm.Portfolio.TotalPortfolioValue));
        }
    }

    public static void WriteOrder(QCAlgorithm algorithm, OrderEvent change)
    {
        if (change.Status.IsClosed() || change.FillQuantity != 0)
        {
            var (order, security) = (algorithm.Transactions.GetOrderById(change.OrderId), algorithm.Securities[change.Symbol]);
            Write(new OrderEntry(
                order.Time, change.UtcTime, order.Type.ToString(), change.Status.ToString(), order.Tag, (double)change.FillQuantity,
                Held(security), security.QuoteCurrency.Amount)
            { Ticker = change.Symbol.Value });
        }
    }
}

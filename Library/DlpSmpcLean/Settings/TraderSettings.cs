#nullable enable
using System;
using System.Linq;
using DlpSmpc;

namespace DlpSmpcLean;

internal enum AssetKind { File, Equity, Crypto, CryptoFuture }

internal enum BarPeriod { Daily, Hour, Minute, Second }

internal enum OrderTiming { NextOpen, BeforeClose }

internal enum AccountKind { Margin, Cash }

internal enum Broker { Default, InteractiveBrokers, Alpaca, Binance, BinanceFutures, Bitfinex, Bybit, Coinbase, Kraken }

/// <summary>The algorithm's parameters, read and checked against each other. docs/lean.md says what each one means.</summary>
internal sealed class TraderSettings
{
    private static readonly string[] MarketDataOnly = { "market", "resolution", "timing", "raw-prices", "brokerage", "account" };

    public TraderSettings(ParameterReader parameters, bool isLive)
    {
        Controller = parameters.ReadControllerSettings();
        Kind = parameters.Choice<AssetKind>("asset-type") ?? AssetKind.File;
        var isFile = Kind == AssetKind.File;
        Asset = parameters.Text("asset")
            ?? (isFile ? "sp500" : throw new InvalidInputException("asset must name the ticker to trade, such as AAPL or BTCUSD."));
        Market = parameters.Text("market")?.ToLowerInvariant();
        Period = parameters.Choice<BarPeriod>("resolution") ?? BarPeriod.Daily;
        Timing = parameters.Choice<OrderTiming>("timing") ?? OrderTiming.NextOpen;
        IsRaw = ((parameters.Switch("raw-prices") ?? false) || isLive) && Kind == AssetKind.Equity;
        From = parameters.Time("from");
        To = parameters.Time("to", endOfDay: true);
        Inception = parameters.Time("inception");
        Cash = (decimal)(parameters.Number("cash", 1, 1e15) ?? 100_000);
        Fee = (decimal?)parameters.Number("fee", 0, 0.1);
        BorrowRate = (decimal)(parameters.Number("borrow-rate", 0, 10) ?? 0);
        Broker = parameters.Choice<Broker>("brokerage");
        Account = parameters.Choice<AccountKind>("account");

        // A price file's account is ideal by default, so that it agrees with the simulator.
        Sizer = new OrderSizer
        {
            LongOnly = parameters.Switch("long-only") ?? false,
            Band = parameters.Number("band", 0, 0.5) ?? (isFile ? 0 : 0.001),
            CashBuffer = parameters.Number("cash-buffer", 0, 0.5) ?? (isFile ? 0 : 0.02),
            MinValue = (decimal)(parameters.Number("min-order", 0, 1e15) ?? 0),
            MaxExposure = parameters.Number("max-exposure", 0, 1) ?? 1,
        };
        MaxMove = parameters.Number("max-move", 0, 1e9) ?? (isFile ? 0 : 0.8);
        MaxPriceAge = TimeSpan.FromMinutes(parameters.Number("max-price-age", 1, 1e6) ?? 15);
        MaxDrawdown = parameters.Number("max-drawdown", 0, 1) ?? 0;
        Resume = parameters.Text("resume");
        Deployment = parameters.Text("deployment");
        PathKey = parameters.Text("path-key");
        parameters.RejectUnknown();

        var misplaced = isFile ? MarketDataOnly.FirstOrDefault(name => parameters.Text(name) is not null) : null;
        Refuse(misplaced is not null,
            $"{misplaced} doesn't apply to a price file. To trade LEAN's own data, set asset-type to equity, crypto or crypto-future.");
        Refuse(isFile && isLive, "A price file can't be traded live. Set asset to a ticker, and asset-type to equity, crypto or crypto-future.");
        Refuse(Timing == OrderTiming.BeforeClose && (Kind != AssetKind.Equity || Period != BarPeriod.Daily),
            "timing before-close is for equities at daily resolution. Other bars are traded as soon as they end.");
        Refuse(Kind == AssetKind.CryptoFuture && BorrowRate > 0, "borrow-rate doesn't apply to a perpetual future, which pays its funding rate instead.");
        Refuse(Deployment is not null && !Deployment.All(StateSlot.IsKeyCharacter), "deployment may hold only letters, digits, - and _.");
        Refuse(PathKey is not null &&
            !(PathKey.EndsWith(".csv", StringComparison.Ordinal) && PathKey.Length > 4 && PathKey[..^4].All(StateSlot.IsKeyCharacter)),
            "path-key must be a name of letters, digits, - and _ that ends in .csv.");
        Refuse(!isLive && From > To, "from is after to.");
        Refuse(!isLive && Inception > From, "inception is after from. The book must open no later than trading starts.");
    }

    public ControllerSettings Controller { get; }

    public string Asset { get; }

    public AssetKind Kind { get; }

    public string? Market { get; }

    public BarPeriod Period { get; }

    public OrderTiming Timing { get; }

    /// <summary>Whether prices jump at splits and dividends, as an equity's always do in live trading.</summary>
    public bool IsRaw { get; }

    public DateTime? From { get; }

    public DateTime? To { get; }

    public DateTime? Inception { get; }

    public decimal Cash { get; }

    public decimal? Fee { get; }

    public decimal BorrowRate { get; }

    public Broker? Broker { get; }

    public AccountKind? Account { get; }

    /// <summary>The user's limits. The lot and the minimums are the security's, and are added when an order is sized.</summary>
    public OrderSizer Sizer { get; }

    public double MaxMove { get; }

    public TimeSpan MaxPriceAge { get; }

    public double MaxDrawdown { get; }

    public string? Resume { get; }

    public string? Deployment { get; }

    public string? PathKey { get; }

    /// <summary>Whether a short position can ever be wanted.</summary>
    public bool MayShort => !Sizer.LongOnly && Controller.Policy != WeightPolicy.Hold && Controller.LongShare < 1;

    private static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new InvalidInputException(message);
        }
    }
}

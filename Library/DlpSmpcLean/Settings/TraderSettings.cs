#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;

namespace DlpSmpcLean;

internal enum AssetKind { File, Equity, Crypto, CryptoFuture }

internal enum BarPeriod { Daily, Hour, Minute, Second }

internal enum OrderTiming { NextOpen, BeforeClose }

internal enum AccountKind { Margin, Cash }

internal enum Broker { Default, InteractiveBrokers, Alpaca, Binance, BinanceFutures, Bitfinex, Bybit, Coinbase, Kraken }

/// <summary>An asset to trade.</summary>
/// <param name="Name">A price file's name, or a ticker.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Market">LEAN's market, or null for the brokerage's.</param>
internal sealed record AssetChoice(string Name, AssetKind Kind, string? Market);

/// <summary>The algorithm's parameters, read and checked against each other. docs/lean.md says what each one means.</summary>
internal sealed class TraderSettings
{
    private const string Sample = "sp500";

    private static readonly string[] MarketDataOnly = { "market", "resolution", "timing", "raw-prices", "brokerage", "account" };

    /// <summary>Reads the parameters.</summary>
    /// <param name="parameters">The algorithm's parameters.</param>
    /// <param name="isLive">Whether it trades live.</param>
    /// <param name="isBasket">Whether they are for several assets in one account.</param>
    /// <param name="added">The assets of an algorithm that has set itself up. The parameters that would do that are then unknown.</param>
    public TraderSettings(ParameterReader parameters, bool isLive, bool isBasket = false, IReadOnlyList<AssetChoice>? added = null)
    {
        var setUp = added is null ? parameters : new ParameterReader(new Dictionary<string, string>());
        Controller = parameters.ReadControllerSettings();
        Assets = added ?? (isBasket ? ReadAssets(parameters) : new[] { ReadAsset(parameters) });
        var isFile = Assets.All(asset => asset.Kind == AssetKind.File);
        Period = parameters.Choice<BarPeriod>("resolution") ?? BarPeriod.Daily;
        Timing = parameters.Choice<OrderTiming>("timing") ?? OrderTiming.NextOpen;
        IsRaw = (setUp.Switch("raw-prices") ?? false) || isLive;
        From = setUp.Time("from");
        To = setUp.Time("to", endOfDay: true);
        Inception = parameters.Time("inception");
        Cash = (decimal)(setUp.Number("cash", 1, 1e15) ?? 100_000);
        Fee = (decimal?)setUp.Number("fee", 0, 0.1);
        BorrowRate = (decimal)(setUp.Number("borrow-rate", 0, 10) ?? 0);
        Broker = setUp.Choice<Broker>("brokerage");
        Account = setUp.Choice<AccountKind>("account");

        // A price file's account is ideal by default, so that it agrees with the simulator.
        Sizer = new OrderSizer
        {
            LongOnly = parameters.Switch("long-only") ?? false,
            Band = parameters.Number("band", 0, 0.5) ?? (isFile ? 0 : 0.001),
            CashBuffer = parameters.Number("cash-buffer", 0, 0.5) ?? (isFile ? 0 : 0.02),
            MinValue = (decimal)(parameters.Number("min-order", 0, 1e15) ?? 0),
            MaxExposure = parameters.Number("max-exposure", 0, 1) ?? 1,
        };
        Allocation = isBasket
            ? Allocation.Parse(Assets.Count, parameters.Text("shares"), Math.Min(parameters.Number("max-gross", 0, 1) ?? 1, 1 - Sizer.CashBuffer))
            : null;
        MaxMove = parameters.Number("max-move", 0, 1e9) ?? (isFile ? 0 : 0.8);
        MaxPriceAge = TimeSpan.FromMinutes(parameters.Number("max-price-age", 1, 1e6) ?? 15);
        MaxDrawdown = parameters.Number("max-drawdown", 0, 1) ?? 0;
        Resume = parameters.Text("resume");
        Deployment = parameters.Text("deployment");
        PathKey = parameters.Text("path-key");
        parameters.RejectUnknown();

        var misplaced = isFile ? MarketDataOnly.FirstOrDefault(name => setUp.Text(name) is not null) : null;
        Refuse(misplaced is not null,
            $"{misplaced} doesn't apply to a price file. To trade LEAN's own data, set asset-type to equity, crypto or crypto-future.");
        Refuse(Has(AssetKind.File) && isLive, "A price file can't be traded live. Name a ticker, and set asset-type to equity, crypto or crypto-future.");
        var repeated = Assets.GroupBy(asset => asset.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1);
        Refuse(repeated is not null, $"{repeated?.Key} is among the assets twice.");
        Refuse(isBasket && Timing == OrderTiming.BeforeClose, "timing before-close is for one asset. With several, the execution model times the orders.");
        Refuse(added is not null && isLive && Deployment is null,
            "Set deployment to a label such as paper or live. Once an algorithm has set its brokerage model, nothing else keeps their state apart.");
        Refuse(Timing == OrderTiming.BeforeClose && (!Has(AssetKind.Equity) || Period != BarPeriod.Daily),
            "timing before-close is for equities at daily resolution. Other bars are traded as soon as they end.");
        Refuse(Has(AssetKind.CryptoFuture) && BorrowRate > 0,
            "borrow-rate doesn't apply to a perpetual future, which pays its funding rate instead.");
        Refuse(Deployment is not null && !Deployment.All(StateSlot.IsKeyCharacter), "deployment may hold only letters, digits, - and _.");
        Refuse(PathKey is not null &&
            !(PathKey.EndsWith(".csv", StringComparison.Ordinal) && PathKey.Length > 4 && PathKey[..^4].All(StateSlot.IsKeyCharacter)),
            "path-key must be a name of letters, digits, - and _ that ends in .csv.");
        Refuse(!isLive && From > To, "from is after to.");
        Refuse(!isLive && Inception > From, "inception is after from. The book must open no later than trading starts.");
    }

    public ControllerSettings Controller { get; }

    public IReadOnlyList<AssetChoice> Assets { get; }

    /// <summary>The shares and the cap, less the cash buffer. Null for the single-asset trader.</summary>
    public Allocation? Allocation { get; }

    public BarPeriod Period { get; }

    public OrderTiming Timing { get; }

    /// <summary>Whether equities' prices jump at splits and dividends, as they always do in live trading.</summary>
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

    public bool Has(AssetKind kind) => Assets.Any(asset => asset.Kind == kind);

    private static AssetChoice ReadAsset(ParameterReader parameters)
    {
        var kind = parameters.Choice<AssetKind>("asset-type") ?? AssetKind.File;
        var name = parameters.Text("asset")
            ?? (kind == AssetKind.File ? Sample : throw new InvalidInputException("asset must name the ticker to trade, such as AAPL or BTCUSD."));
        return new AssetChoice(name, kind, parameters.Text("market")?.ToLowerInvariant());
    }

    private static AssetChoice[] ReadAssets(ParameterReader parameters)
    {
        var names = (parameters.Text("assets") ?? Sample).Split(',', StringSplitOptions.TrimEntries);
        Refuse(names.Contains(""), "assets must be names with commas between them, such as AAPL,SPY, but one is blank.");
        var kinds = ForEach("asset-type").Select(text => text is null ? AssetKind.File : SettingsText.ParseChoice<AssetKind>("asset-type", text));
        var assets = names.Zip(kinds, ForEach("market")).Select(asset => new AssetChoice(asset.First, asset.Second, asset.Third?.ToLowerInvariant())).ToArray();
        Refuse(parameters.Text("assets") is null && assets[0].Kind != AssetKind.File, "assets must name the tickers to trade, such as AAPL,SPY.");
        return assets;

        IEnumerable<string?> ForEach(string name)
        {
            var texts = (parameters.Text(name) ?? "").Split(',', StringSplitOptions.TrimEntries);
            Refuse(texts.Length != 1 && texts.Length != names.Length, $"{name} must have one value, or one for each of the {names.Length} asset(s).");
            return names.Select((_, i) => texts[i % texts.Length] is { Length: > 0 } text ? text : null);
        }
    }

    private static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new InvalidInputException(message);
        }
    }
}

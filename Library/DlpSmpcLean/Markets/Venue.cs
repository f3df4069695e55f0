#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Brokerages;
using QuantConnect.Data;
using QuantConnect.Orders;
using QuantConnect.Securities;
using QuantConnect.Securities.CryptoFuture;

namespace DlpSmpcLean;

/// <summary>An asset as the algorithm has it.</summary>
/// <param name="Security">Its security.</param>
/// <param name="Feed">Its closes.</param>
/// <param name="Controller">Its controller's settings, with a schedule's length filled in from the price file.</param>
/// <param name="Table">Its price file, or null for LEAN's own data.</param>
internal sealed record Listing(Security Security, CloseFeed Feed, ControllerSettings Controller, PriceTable? Table);

/// <summary>Sets an algorithm's account, brokerage, securities and dates up from the settings, or checks those that it has set up itself.</summary>
internal sealed class Venue
{
    /// <summary>Where the paper's backtests open.</summary>
    private static readonly DateTime DefaultFrom = new(2019, 12, 31);

    /// <summary>A price file that stops more than this before the run does would leave a position that nothing values.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromDays(7);

    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;

    /// <summary>Sets the algorithm up.</summary>
    public Venue(QCAlgorithm algorithm, TraderSettings settings)
    {
        (_algorithm, _settings) = (algorithm, settings);
        if (settings.Assets.Any(asset => asset.Kind != AssetKind.File))
        {
            SetBrokerage();
        }

        SetCash();
        var listings = settings.Assets.Select(Add).ToArray();
        (From, To) = FindPeriod(listings, settings.From, settings.To);
        Listings = Array.ConvertAll(listings, Complete);

        var zones = listings.Select(listing => listing.Security.Exchange.TimeZone).Distinct().ToArray();
        algorithm.SetTimeZone(zones.Length == 1 ? zones[0] : TimeZones.Utc);
        algorithm.SetBenchmark(_ => listings[0].Security.Price);
        algorithm.Settings.TradingDaysPerYear = listings.Any(TradesAtWeekends) ? 365 : 252;
        foreach (var security in listings.Select(listing => listing.Security))
        {
            if (settings.Fee is { } fee)
            {
                security.SetFeeModel(new NotionalFeeModel(fee));
            }

            if (!algorithm.LiveMode && settings.BorrowRate > 0)
            {
                security.SetMarginInterestRateModel(new BorrowRateModel(settings.BorrowRate));
            }
        }

        if (!algorithm.LiveMode)
        {
            SetDates();
            if (settings.MayShort && settings.BorrowRate == 0 && (settings.Has(AssetKind.Equity) || settings.Has(AssetKind.Crypto)))
            {
                algorithm.Debug("Short positions are borrowed for free in this backtest. Set borrow-rate to charge for them.");
            }
        }
    }

    /// <summary>Takes the securities, dates and account that the algorithm has set up, and changes none of them.</summary>
    public Venue(QCAlgorithm algorithm, TraderSettings settings, Security[] securities)
    {
        (_algorithm, _settings) = (algorithm, settings);
        var listings = Array.ConvertAll(securities, Adopt);
        (From, To) = FindPeriod(listings, Stamp(algorithm.StartDate), Stamp(algorithm.EndDate));
        Listings = Array.ConvertAll(listings, Complete);

        DateTime Stamp(DateTime time) => listings[0].Feed.IsDaily ? time : time.ConvertToUtc(algorithm.TimeZone);
    }

    /// <summary>The assets, in the settings' order.</summary>
    public IReadOnlyList<Listing> Listings { get; }

    /// <summary>No close before this stamp is traded.</summary>
    public DateTime From { get; }

    /// <summary>No close after this stamp counts, and nothing is traded at it.</summary>
    public DateTime To { get; }

    private bool IsDefaultModel => _algorithm.BrokerageModel.GetType() == typeof(DefaultBrokerageModel);

    private Resolution Period => Enum.Parse<Resolution>(_settings.Period.ToString());

    /// <summary>What a security is, in the settings' terms.</summary>
    public static AssetChoice Describe(Security security)
    {
        var kind = security.Type switch
        {
            SecurityType.Base when security.Subscriptions.Any(config => config.Type == typeof(PriceFileBar)) => AssetKind.File,
            SecurityType.Equity => AssetKind.Equity,
            SecurityType.Crypto => AssetKind.Crypto,
            SecurityType.CryptoFuture => AssetKind.CryptoFuture,
            _ => throw new InvalidInputException($"{security.Symbol.Value} is not a price file, an equity, a crypto pair or a perpetual future."),
        };
        return new AssetChoice(security.Symbol.Value, kind, security.Symbol.ID.Market);
    }

    /// <summary>Whether a backtest ends with the close at this stamp.</summary>
    public bool IsLast(DateTime stamp) => stamp == (Listings[0].Feed.IsDaily ? To.Date : To);

    private static bool TradesAtWeekends(Listing listing) =>
        listing.Table?.Closes.Any(close => close.Stamp.DayOfWeek == DayOfWeek.Saturday) ?? listing.Security.Exchange.Hours.IsMarketAlwaysOpen;

    private Listing Add(AssetChoice asset)
    {
        if (asset.Kind != AssetKind.File)
        {
            return ListMarket(AddSecurity(asset, _settings.Timing == OrderTiming.BeforeClose ? Resolution.Minute : Period), _settings.IsRaw);
        }

        var table = PriceFileBar.Load(_algorithm, asset.Name);
        return ListFile(PriceFileBar.Subscribe(_algorithm, table), table);
    }

    private Listing Adopt(Security security)
    {
        var name = security.Symbol.Value;
        if (security.Type == SecurityType.Base)
        {
            return ListFile(security, PriceFileBar.Load(_algorithm, name));
        }

        var configs = _algorithm.SubscriptionManager.SubscriptionDataConfigService.GetSubscriptionDataConfigs(security.Symbol);
        var mode = configs.DataNormalizationMode();
        var isEquity = security.Type == SecurityType.Equity;
        if (configs.Count == 0 || configs.Any(config => config.Resolution != Period || (isEquity && config.ExtendedMarketHours)))
        {
            throw new InvalidInputException($"Add {name} at {Period} resolution alone, without extended hours, or set resolution to the one that it has.");
        }

        return !isEquity || mode is DataNormalizationMode.Raw or DataNormalizationMode.Adjusted
            ? ListMarket(security, _settings.IsRaw || mode == DataNormalizationMode.Raw)
            : throw new InvalidInputException($"Add {name} with adjusted or raw prices, not {mode}.");
    }

    private Listing ListFile(Security security, PriceTable table) => new(security, new CloseFeed(_algorithm, security, table), _settings.Controller, table);

    private Listing ListMarket(Security security, bool isRaw)
    {
        if (security is CryptoFuture future && future.IsCryptoCoinFuture())
        {
            throw new InvalidInputException(
                $"{security.Symbol.Value} is margined in the coin, so its profit isn't linear in the price. Choose a pair such as BTCUSDT.");
        }

        if (_settings.MayShort && (_algorithm.BrokerageModel.AccountType == AccountType.Cash || security.Leverage <= 1))
        {
            throw new InvalidInputException(
                $"The strategy sells short, and this account can't short {security.Symbol.Value}. Use a margin account or a perpetual future " +
                "(asset-type crypto-future), or set long-only to true to hold nothing where it would be short.");
        }

        var feed = new CloseFeed(_algorithm, security, Period, isRaw && security.Type == SecurityType.Equity, _settings.MaxPriceAge);
        return new Listing(security, feed, _settings.Controller, null);
    }

    /// <summary>The period defaults to the one that every price file covers. With files alone, it starts and ends on a close.</summary>
    private (DateTime From, DateTime To) FindPeriod(Listing[] listings, DateTime? from, DateTime? to)
    {
        if (_algorithm.LiveMode)
        {
            return (DateTime.MinValue, DateTime.MaxValue);
        }

        if (listings.FirstOrDefault(listing => listing.Feed.IsDaily != listings[0].Feed.IsDaily) is { } other)
        {
            throw new InvalidInputException(
                $"One of {listings[0].Security.Symbol.Value} and {other.Security.Symbol.Value} has daily closes and the other has not. They can't be mixed.");
        }

        var tables = listings.Select(listing => listing.Table).OfType<PriceTable>().ToArray();
        var areAllFiles = tables.Length == listings.Length;
        var start = from ?? tables.Select(table => table.Closes[0].Stamp).Append(areAllFiles ? DateTime.MinValue : DefaultFrom).Max();
        var end = to ?? tables.Select(table => table.Closes[^1].Stamp).Append(DateTime.MaxValue).Min();
        var spans = tables.Select(table => (table.Closes, Indices: table.Locate(start, end))).ToArray();
        return areAllFiles
            ? (spans.Min(span => span.Closes[span.Indices.First].Stamp), spans.Max(span => span.Closes[span.Indices.Last].Stamp))
            : (start, end);
    }

    /// <summary>Checks a price file against the period, and lets a schedule with no length span it.</summary>
    private Listing Complete(Listing listing)
    {
        if (listing.Table is not { } table)
        {
            return listing;
        }

        if (To - table.Closes[^1].Stamp > LongestSilence)
        {
            throw new InvalidInputException($"{table.Name} ends on {IsoTime.Format(table.Closes[^1].Stamp)}, long before the others. End the run by then.");
        }

        var (first, last) = table.Locate(_settings.Inception ?? From, To);
        return listing.Controller is { IsSchedule: true, ScheduleBars: 0 }
            ? listing with { Controller = listing.Controller with { ScheduleBars = last - first } }
            : listing;
    }

    private void SetDates()
    {
        var today = DateTime.UtcNow.ConvertFromUtc(_algorithm.TimeZone).Date;
        if (From > To || From >= today || From.Year < 1900)
        {
            throw new InvalidInputException($"from must be between 1900 and yesterday, and not after to, but is {IsoTime.Format(From)}.");
        }

        // An intraday stamp is a bar's end in UTC. The run starts before that, or a bar that ends at midnight would be history already.
        _algorithm.SetStartDate(Listings[0].Feed.IsDaily ? From : From.AddTicks(-1).ConvertFromUtc(_algorithm.TimeZone));
        _algorithm.SetEndDate(Time.Min(To, today));
    }

    private void SetBrokerage()
    {
        if (_settings.Broker is null && !IsDefaultModel)
        {
            // Live, with the model of the brokerage that LEAN is connected to.
            if (_settings.Account is { } account && account.ToString() != _algorithm.BrokerageModel.AccountType.ToString())
            {
                throw new InvalidInputException("To change the account type of a live brokerage, set brokerage as well as account.");
            }
        }
        else
        {
            var connected = IsDefaultModel ? null : _algorithm.BrokerageModel;
            var isCash = _settings.Account is { } account
                ? account == AccountKind.Cash
                : _settings.Broker == Broker.Coinbase || connected?.AccountType == AccountType.Cash;
            _algorithm.SetBrokerageModel(ChooseBrokerage(), isCash ? AccountType.Cash : AccountType.Margin);
            if (connected is not null && !connected.GetType().IsInstanceOfType(_algorithm.BrokerageModel))
            {
                throw new InvalidInputException($"brokerage doesn't match the one that LEAN is connected to, whose model is {connected.GetType().Name}.");
            }
        }

        if (_algorithm.BrokerageModel is KrakenBrokerageModel)
        {
            // Otherwise a sale's fee is taken in the coin, which LEAN's holdings don't follow.
            _algorithm.DefaultOrderProperties = new KrakenOrderProperties { FeeInQuote = true };
        }
    }

    private BrokerageName ChooseBrokerage()
    {
        var (name, tradesIt) = _settings.Broker switch
        {
            Broker.InteractiveBrokers => (BrokerageName.InteractiveBrokersBrokerage, AreAll(AssetKind.Equity)),
            Broker.Alpaca => (BrokerageName.Alpaca, !_settings.Has(AssetKind.CryptoFuture) && !_settings.Has(AssetKind.File)),
            Broker.Binance => (BrokerageName.Binance, AreAll(AssetKind.Crypto)),
            Broker.BinanceFutures => (BrokerageName.BinanceFutures, AreAll(AssetKind.CryptoFuture)),
            Broker.Bitfinex => (BrokerageName.Bitfinex, AreAll(AssetKind.Crypto)),
            Broker.Bybit => (BrokerageName.Bybit, AreAll(AssetKind.CryptoFuture)),
            Broker.Coinbase => (BrokerageName.Coinbase, AreAll(AssetKind.Crypto)),
            Broker.Kraken => (BrokerageName.Kraken, AreAll(AssetKind.Crypto)),
            _ => (BrokerageName.Default, true),
        };
        var problem = !tradesIt ? "That brokerage doesn't go with that asset-type. docs/lean.md lists the pairs."
            : (name, _settings.Account) == (BrokerageName.Coinbase, AccountKind.Margin) ? "Coinbase has cash accounts only. Remove account."
            : (name, _settings.Account) == (BrokerageName.Alpaca, AccountKind.Cash) ? "LEAN's Alpaca is always on margin. Set long-only instead."
            : _settings.Has(AssetKind.CryptoFuture) && _settings.Account == AccountKind.Cash ? "A perpetual future needs a margin account. Remove account."
            : null;
        return problem is null ? name : throw new InvalidInputException(problem);

        bool AreAll(AssetKind kind) => _settings.Assets.All(asset => asset.Kind == kind);
    }

    /// <summary>Keeping the account in the quote currency needs no conversion data. A live brokerage may have chosen another already.</summary>
    private void SetCash()
    {
        var currencies = _settings.Assets.Where(asset => asset.Kind != AssetKind.File).Select(QuoteCurrency).Distinct().ToArray();
        if (currencies.Length > 1)
        {
            throw new InvalidInputException($"The assets must be quoted in one currency, but are in {string.Join(" and ", currencies)}.");
        }

        if (_settings.Has(AssetKind.Crypto) || _settings.Has(AssetKind.CryptoFuture))
        {
            _algorithm.SetAccountCurrency(currencies[0]);
        }

        _algorithm.SetCash(_settings.Cash);
    }

    private string QuoteCurrency(AssetChoice asset)
    {
        var (type, ticker, market) = Identify(asset);
        var database = SymbolPropertiesDatabase.FromDataFolder();
        if (type != SecurityType.Equity && !database.ContainsKey(market, ticker, type))
        {
            throw new InvalidInputException(
                $"LEAN knows no {type} pair \"{asset.Name}\" on the market \"{market}\". Pairs are written like BTCUSD or BTCUSDT.");
        }

        return database.GetSymbolProperties(market, Symbol.Create(ticker, type, market), type, Currencies.USD).QuoteCurrency;
    }

    private (SecurityType Type, string Ticker, string Market) Identify(AssetChoice asset)
    {
        var type = Enum.Parse<SecurityType>(asset.Kind.ToString());
        var ticker = asset.Name.ToUpperInvariant();
        var market = asset.Market ?? _algorithm.BrokerageModel.DefaultMarkets[type];
        return Market.Encode(market) is not null && ticker.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_')
            ? (type, ticker, market)
            : throw new InvalidInputException($"LEAN knows no \"{asset.Name}\" on the market \"{market}\".");
    }

    private Security AddSecurity(AssetChoice asset, Resolution resolution)
    {
        var (type, ticker, market) = Identify(asset);
        if (type == SecurityType.Equity)
        {
            var mode = _settings.IsRaw ? DataNormalizationMode.Raw : DataNormalizationMode.Adjusted;
            return _algorithm.AddEquity(ticker, resolution, market, fillForward: false, dataNormalizationMode: mode);
        }

        if (type == SecurityType.Crypto)
        {
            // The default model's leverage of 1 would answer the first rise against a short with a margin call.
            var leverage = IsDefaultModel && _algorithm.BrokerageModel.AccountType == AccountType.Margin ? 2 : Security.NullLeverage;
            return _algorithm.AddCrypto(ticker, resolution, market, fillForward: false, leverage);
        }

        return _algorithm.AddCryptoFuture(ticker, resolution, market, fillForward: false);
    }
}

#nullable enable
using System;
using System.Linq;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Brokerages;
using QuantConnect.Orders;
using QuantConnect.Securities;
using QuantConnect.Securities.CryptoFuture;

namespace DlpSmpcLean;

/// <summary>Sets an algorithm's account, brokerage, security and dates up from the settings.</summary>
internal sealed class Venue
{
    /// <summary>Where the paper's backtests open.</summary>
    private static readonly DateTime DefaultFrom = new(2019, 12, 31);

    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;

    public Venue(QCAlgorithm algorithm, TraderSettings settings)
    {
        (_algorithm, _settings) = (algorithm, settings);
        Controller = settings.Controller;
        if (settings.Kind == AssetKind.File)
        {
            var table = PriceFileBar.Load(algorithm, settings.Asset);
            var (first, last) = table.Locate(settings.From, settings.To);
            (From, To) = (table.Closes[first].Stamp, table.Closes[last].Stamp);
            if (Controller is { IsSchedule: true, ScheduleBars: 0 })
            {
                Controller = Controller with { ScheduleBars = last - table.Locate(settings.Inception ?? From, To).First };
            }

            algorithm.SetCash(settings.Cash);
            Security = PriceFileBar.Subscribe(algorithm, table);
            Feed = new CloseFeed(algorithm, Security, table);
            algorithm.Settings.TradingDaysPerYear = table.Closes.Any(close => close.Stamp.DayOfWeek == DayOfWeek.Saturday) ? 365 : 252;
        }
        else
        {
            (From, To) = algorithm.LiveMode ? (DateTime.MinValue, DateTime.MaxValue) : (settings.From ?? DefaultFrom, settings.To ?? DateTime.MaxValue);
            var resolution = Enum.Parse<Resolution>(settings.Period.ToString());
            SetBrokerage();
            Security = AddSecurity(settings.Timing == OrderTiming.BeforeClose ? Resolution.Minute : resolution);
            Feed = new CloseFeed(algorithm, Security, resolution, settings.IsRaw, settings.MaxPriceAge);
            algorithm.Settings.TradingDaysPerYear = Security.Exchange.Hours.IsMarketAlwaysOpen ? 365 : 252;
            CheckShorting();
        }

        algorithm.SetTimeZone(Security.Exchange.TimeZone);
        algorithm.SetBenchmark(_ => Security.Price);
        if (settings.Fee is { } fee)
        {
            Security.SetFeeModel(new NotionalFeeModel(fee));
        }

        if (!algorithm.LiveMode)
        {
            SetDates();
            if (settings.BorrowRate > 0)
            {
                Security.SetMarginInterestRateModel(new BorrowRateModel(settings.BorrowRate));
            }
        }
    }

    public Security Security { get; }

    public CloseFeed Feed { get; }

    /// <summary>The controller's settings, with a schedule's length filled in from the price file.</summary>
    public ControllerSettings Controller { get; }

    /// <summary>No close before this stamp is traded.</summary>
    public DateTime From { get; }

    /// <summary>No close after this stamp counts, and nothing is traded at it.</summary>
    public DateTime To { get; }

    private bool IsDefaultModel => _algorithm.BrokerageModel.GetType() == typeof(DefaultBrokerageModel);

    private void SetDates()
    {
        var today = DateTime.UtcNow.ConvertFromUtc(_algorithm.TimeZone).Date;
        if (From > To || From >= today || From.Year < 1900)
        {
            throw new InvalidInputException($"from must be between 1900 and yesterday, and not after to, but is {IsoTime.Format(From)}.");
        }

        // An intraday stamp is a bar's end in UTC. The run starts before that, or a bar that ends at midnight would be history already.
        _algorithm.SetStartDate(Feed.IsDaily ? From : From.AddTicks(-1).ConvertFromUtc(_algorithm.TimeZone));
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
        var kind = _settings.Kind;
        var (name, tradesIt) = _settings.Broker switch
        {
            Broker.InteractiveBrokers => (BrokerageName.InteractiveBrokersBrokerage, kind == AssetKind.Equity),
            Broker.Alpaca => (BrokerageName.Alpaca, kind != AssetKind.CryptoFuture),
            Broker.Binance => (BrokerageName.Binance, kind == AssetKind.Crypto),
            Broker.BinanceFutures => (BrokerageName.BinanceFutures, kind == AssetKind.CryptoFuture),
            Broker.Bitfinex => (BrokerageName.Bitfinex, kind == AssetKind.Crypto),
            Broker.Bybit => (BrokerageName.Bybit, kind == AssetKind.CryptoFuture),
            Broker.Coinbase => (BrokerageName.Coinbase, kind == AssetKind.Crypto),
            Broker.Kraken => (BrokerageName.Kraken, kind == AssetKind.Crypto),
            _ => (BrokerageName.Default, true),
        };
        var problem = !tradesIt ? "That brokerage doesn't go with that asset-type. docs/lean.md lists the pairs."
            : (name, _settings.Account) == (BrokerageName.Coinbase, AccountKind.Margin) ? "Coinbase has cash accounts only. Remove account."
            : (name, _settings.Account) == (BrokerageName.Alpaca, AccountKind.Cash) ? "LEAN's Alpaca is always on margin. Set long-only instead."
            : (kind, _settings.Account) == (AssetKind.CryptoFuture, AccountKind.Cash) ? "A perpetual future needs a margin account. Remove account."
            : null;
        return problem is null ? name : throw new InvalidInputException(problem);
    }

    private Security AddSecurity(Resolution resolution)
    {
        var type = Enum.Parse<SecurityType>(_settings.Kind.ToString());
        var ticker = _settings.Asset.ToUpperInvariant();
        var market = _settings.Market ?? _algorithm.BrokerageModel.DefaultMarkets[type];
        if (Market.Encode(market) is null || !ticker.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_'))
        {
            throw new InvalidInputException($"LEAN knows no \"{_settings.Asset}\" on the market \"{market}\".");
        }

        if (type == SecurityType.Equity)
        {
            _algorithm.SetCash(_settings.Cash);
            var mode = _settings.IsRaw ? DataNormalizationMode.Raw : DataNormalizationMode.Adjusted;
            return _algorithm.AddEquity(ticker, resolution, market, fillForward: false, dataNormalizationMode: mode);
        }

        var database = SymbolPropertiesDatabase.FromDataFolder();
        if (!database.ContainsKey(market, ticker, type))
        {
            throw new InvalidInputException(
                $"LEAN knows no {type} pair \"{_settings.Asset}\" on the market \"{market}\". Pairs are written like BTCUSD or BTCUSDT.");
        }

        // Keeping the account in the quote currency needs no conversion data. A live brokerage may have chosen another already.
        _algorithm.SetAccountCurrency(database.GetSymbolProperties(market, Symbol.Create(ticker, type, market), type, Currencies.USD).QuoteCurrency);
        _algorithm.SetCash(_settings.Cash);
        if (type == SecurityType.Crypto)
        {
            // The default model's leverage of 1 would answer the first rise against a short with a margin call.
            var leverage = IsDefaultModel && _algorithm.BrokerageModel.AccountType == AccountType.Margin ? 2 : Security.NullLeverage;
            return _algorithm.AddCrypto(ticker, resolution, market, fillForward: false, leverage);
        }

        CryptoFuture future = _algorithm.AddCryptoFuture(ticker, resolution, market, fillForward: false);
        return future.IsCryptoCoinFuture()
            ? throw new InvalidInputException($"{ticker} is margined in the coin, so its profit isn't linear in the price. Choose a pair such as BTCUSDT.")
            : future;
    }

    private void CheckShorting()
    {
        if (!_settings.MayShort)
        {
            return;
        }

        if (_algorithm.BrokerageModel.AccountType == AccountType.Cash || Security.Leverage <= 1)
        {
            throw new InvalidInputException(
                $"The strategy sells short, and this account can't short {Security.Symbol.Value}. Use a margin account or a perpetual future " +
                "(asset-type crypto-future), or set long-only to true to hold nothing where it would be short.");
        }

        if (!_algorithm.LiveMode && _settings.BorrowRate == 0 && _settings.Kind != AssetKind.CryptoFuture)
        {
            _algorithm.Debug("Short positions are borrowed for free in this backtest. Set borrow-rate to charge for them.");
        }
    }
}

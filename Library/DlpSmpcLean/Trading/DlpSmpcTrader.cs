#nullable enable
using System;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcLean;

/// <summary>Runs the controller on one asset inside a LEAN algorithm: its set-up, its book, its guards and its orders.</summary>
public sealed class DlpSmpcTrader
{
    private static readonly TimeSpan LivePulse = TimeSpan.FromSeconds(10);

    /// <summary>In live trading, scheduled events run on a thread of their own.</summary>
    private readonly object _gate = new();

    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;
    private readonly Venue _venue;
    private readonly BookKeeper _book;
    private readonly DrawdownStop _stop;
    private readonly OrderRouter _router;
    private readonly Dashboard _dashboard;

    /// <summary>The close that <see cref="Update"/> has just decided at, until <see cref="SetHoldings"/> acts on it.</summary>
    private DateTime? _decidedAt;
    private DateTime? _previewed;
    private double _target;
    private int _decisions, _marginCalls;
    private string? _warning;

    /// <summary>Sets the algorithm up from its parameters. In live trading it also restores the book and replays the bars that it missed.</summary>
    /// <param name="algorithm">The algorithm, in its Initialize, with no security added yet.</param>
    /// <param name="parameters">Its parameters. Read any of your own first: those that nothing has read are errors.</param>
    public DlpSmpcTrader(QCAlgorithm algorithm, ParameterReader parameters)
        : this(algorithm, new TraderSettings(parameters, algorithm.LiveMode))
    {
        var symbol = _venue.Security.Symbol;
        if (algorithm.LiveMode)
        {
            algorithm.Schedule.On(algorithm.DateRules.EveryDay(), algorithm.TimeRules.Every(LivePulse), Pulse);
        }
        else if (!_venue.Security.Exchange.Hours.IsMarketAlwaysOpen)
        {
            algorithm.Schedule.On(algorithm.DateRules.EveryDay(symbol), algorithm.TimeRules.AfterMarketOpen(symbol, -OrderRouter.PreOpen.TotalMinutes), Pulse);
        }
    }

    /// <summary>Starts on a venue that is set up already. Without a store, nothing is saved or restored.</summary>
    internal DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings, ObjectStateStore? store, Venue venue)
    {
        (_algorithm, _settings, _venue) = (algorithm, settings, venue);
        var folder = store?.Folder(venue.Security.Symbol) ?? "";
        var bookStore = store is null ? null : new BookStore(store, folder, settings.Period.ToString().ToLowerInvariant(), venue.Controller);
        _dashboard = new Dashboard(algorithm, settings.PathKey);
        _stop = new DrawdownStop(settings.MaxDrawdown, settings.Resume, store, folder);

        // A price file is all the history that there is, so it can't be too short for an inception.
        var inception = settings.Kind == AssetKind.File ? null : settings.Inception;
        var start = algorithm.LiveMode ? venue.Feed.Now : settings.Inception ?? venue.From;
        _book = new BookKeeper(venue.Controller, venue.Feed, bookStore, inception, start, settings.MaxMove, Warn);
        _router = new OrderRouter(algorithm, venue.Security, settings.Sizer, IsPriceSound, _book.MarkOrdered);
        if (store is not null)
        {
            Resume();
        }
    }

    private DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings)
        : this(algorithm, settings, algorithm.LiveMode ? new ObjectStateStore(algorithm, settings.Deployment) : null, new Venue(algorithm, settings))
    {
    }

    /// <summary>The asset that is traded.</summary>
    public Symbol Symbol => _venue.Security.Symbol;

    /// <summary>Takes every slice. Returns the controller's decision if the slice brings a close to trade on, and otherwise null.</summary>
    public Decision? Update(Slice slice)
    {
        lock (_gate)
        {
            _decidedAt = null;
            _venue.Feed.Announce(slice, _book);
            if (_venue.Feed.Find(slice) is { } close && close.Stamp <= _venue.To && IsDecisionTime(close.Stamp))
            {
                _warning = null;
                var decided = _settings.Timing == OrderTiming.BeforeClose ? _book.Preview(close) : _book.Take(close);
                _previewed = close.Stamp;
                _router.Aim(null);
                if (decided is { } decision && close.Stamp >= _venue.From)
                {
                    Report(close.Stamp, decision);
                    _decidedAt = close.Stamp;
                    _decisions++;
                    return decision;
                }
            }

            Pulse();
            return null;
        }
    }

    /// <summary>Charts a decision, and the two sub-portfolios in the account's money.</summary>
    public void Plot(Decision decision, decimal longCapital, decimal shortCapital) => _dashboard.Plot(decision, longCapital, shortCapital);

    /// <summary>Trades to an exposure, within the limits and guards, at the chosen timing. Call it once after each decision.</summary>
    /// <param name="exposure">The position wanted, as a fraction of equity: normally the decision's own.</param>
    public void SetHoldings(double exposure)
    {
        lock (_gate)
        {
            var stamp = _decidedAt ?? throw new InvalidOperationException("SetHoldings must follow an Update that returned a decision.");
            _decidedAt = null;
            if (_stop.Trips((double)_algorithm.Portfolio.TotalPortfolioValue))
            {
                _algorithm.Error("The drawdown stop has tripped, and the position is being closed. To trade again, deploy with a new value of resume.");
            }

            var isLastClose = stamp == (_venue.Feed.IsDaily ? _venue.To.Date : _venue.To) && _settings.Timing == OrderTiming.NextOpen;
            if (!isLastClose)
            {
                Aim(exposure, stamp, _settings.Timing == OrderTiming.BeforeClose);
            }

            Pulse();
        }
    }

    /// <summary>Counts a margin call in the runtime statistics.</summary>
    public void CountMarginCall() => _marginCalls++;

    /// <summary>Ends the run. A backtest that never saw a close throws, rather than report a return of 0.</summary>
    public void Finish()
    {
        lock (_gate)
        {
            _router.Collect();
            ShowAccount();
            _dashboard.SavePath();
            if (_decisions == 0 && !_algorithm.LiveMode)
            {
                throw new InvalidInputException($"LEAN had no bars of {Symbol.Value} on {Symbol.ID.Market} at the chosen resolution and timing between from and to.");
            }
        }
    }

    /// <summary>Carries on with whatever orders are due between bars.</summary>
    internal void Pulse()
    {
        lock (_gate)
        {
            _router.Work();
            ShowAccount();
        }
    }

    /// <summary>After a restart, the latest decision is still to be traded unless its orders went out or a later close is due.</summary>
    private void Resume()
    {
        if (_stop.IsTripped)
        {
            _algorithm.Error("The drawdown stop is still tripped, so no position is held. To trade again, deploy with a new value of resume.");
        }

        if (_book.Decided is { } stamp)
        {
            Report(stamp, _book.Controller.Current);
            _target = _stop.IsTripped ? 0 : _settings.Sizer.Target(_book.Controller.Current.Exposure);
            if (!_book.HasOrdered(stamp) && !_venue.Feed.IsSuperseded(stamp))
            {
                Aim(_target, stamp, isForClose: false);
            }
        }
    }

    private void Aim(double exposure, DateTime stamp, bool isForClose)
    {
        _target = _stop.IsTripped ? 0 : _settings.Sizer.Target(exposure);
        _router.Aim(new Goal(_target, stamp, isForClose));
    }

    /// <summary>With before-close timing, that is the day's last minute bar from which an on-close order is still in time.</summary>
    private bool IsDecisionTime(DateTime stamp)
    {
        if (_settings.Timing == OrderTiming.NextOpen)
        {
            return _book.IsNew(stamp);
        }

        var (exchange, now) = (_venue.Security.Exchange, _venue.Security.LocalTime);
        return stamp != _previewed && !_book.HasOrdered(stamp) && exchange.ExchangeOpen &&
            exchange.Hours.GetNextMarketClose(now, false) - now < MarketOnCloseOrder.SubmissionTimeBuffer + TimeSpan.FromMinutes(1);
    }

    private bool IsPriceSound()
    {
        var problem = _venue.Feed.IsPriceOlderThan(_settings.MaxPriceAge) ? "there is no price newer than max-price-age"
            : !_book.IsPlausible((double)_venue.Security.Price) ? "the price is further from the last close than max-move allows"
            : null;
        if (problem is not null)
        {
            Warn($"No order for now: {problem}.");
        }

        return problem is null;
    }

    private void Report(DateTime stamp, Decision decision)
    {
        _dashboard.Record(stamp, decision, _book.Controller);
        if (decision.BoundBroken)
        {
            Warn(decision.IsRuined ? "The model book is ruined, so nothing more is held." : "A return took a sleeve below 0. It became 0, and the other bore the deficit.");
        }

        if (decision.SolverExit is { } exit && new SolverResult(0, exit, 0).Failed)
        {
            Warn($"The solver failed ({exit}). Its plan is followed only if it beats doing nothing.");
        }
    }

    private void ShowAccount()
    {
        _dashboard.Show("Gap to target", _router.Exposure - _target, "0.00%");
        _dashboard.Show("Rejected orders", _router.Rejections);
        _dashboard.Show("Margin calls", _marginCalls);
        _algorithm.SetRuntimeStatistic("Drawdown stop", _stop.IsTripped ? "tripped" : _settings.MaxDrawdown > 0 ? "armed" : "off");
    }

    /// <summary>Says a thing once for each bar, however often a pulse finds it.</summary>
    private void Warn(string message)
    {
        if (message != _warning)
        {
            _warning = message;
            _algorithm.Error(message);
        }
    }
}

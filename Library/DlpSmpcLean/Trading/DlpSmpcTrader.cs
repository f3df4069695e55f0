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

    /// <summary>A daily bar that is this overdue is looked for in history, and again this often.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromMinutes(10);

    /// <summary>In live trading, scheduled events run on a thread of their own.</summary>
    private readonly object _gate = new();

    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;
    private readonly Action<Decision> _onDecision;
    private readonly Venue _venue;
    private readonly BookKeeper _book;
    private readonly DrawdownStop _stop;
    private readonly OrderRouter _router;
    private readonly Dashboard _dashboard;
    private readonly bool _keepsState;

    /// <summary>The close whose decision the algorithm is being told, and whether that close is still to come.</summary>
    private (DateTime Stamp, bool IsPreview)? _deciding;

    /// <summary>Whether the book's latest decision came from history, and the algorithm is yet to be told it.</summary>
    private bool _isReplayed;
    private DateTime? _previewed;
    private DateTime _nextCatchUp;
    private double _target;
    private int _decisions, _marginCalls;
    private string? _warning;

    /// <summary>Sets the algorithm up from its parameters. In live trading it also restores the book and replays the bars that it missed.</summary>
    /// <param name="algorithm">The algorithm, in its Initialize, with no security added yet.</param>
    /// <param name="parameters">Its parameters. Read any of your own first: those that nothing has read are errors.</param>
    /// <param name="onDecision">Told each decision that is to be traded. It trades by calling <see cref="SetHoldings"/>.</param>
    public DlpSmpcTrader(QCAlgorithm algorithm, ParameterReader parameters, Action<Decision> onDecision)
        : this(algorithm, new TraderSettings(parameters, algorithm.LiveMode), onDecision)
    {
        if (algorithm.LiveMode)
        {
            algorithm.Debug($"The book's inception is {IsoTime.Format(_book.Inception)}, and it has taken {_book.Controller.Bars} close(s) since.");
            algorithm.Schedule.On(algorithm.DateRules.EveryDay(), algorithm.TimeRules.Every(LivePulse), Pulse);
        }
        else if (!_venue.Security.Exchange.Hours.IsMarketAlwaysOpen)
        {
            algorithm.Schedule.On(
                algorithm.DateRules.EveryDay(Symbol), algorithm.TimeRules.AfterMarketOpen(Symbol, -OrderRouter.PreOpen.TotalMinutes), Pulse);
        }
    }

    /// <summary>Starts on a venue that is set up already. Without a store, nothing is saved or restored.</summary>
    internal DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings, Action<Decision> onDecision, ObjectStateStore? store, Venue venue)
    {
        (_algorithm, _settings, _onDecision, _venue, _keepsState) = (algorithm, settings, onDecision, venue, store is not null);
        var folder = store?.Folder(Symbol) ?? "";
        var bookStore = store is null ? null : new BookStore(store, folder, settings.Period.ToString().ToLowerInvariant(), venue.Controller);
        _dashboard = new Dashboard(algorithm, settings.PathKey);
        _stop = new DrawdownStop(settings.MaxDrawdown, settings.Resume, store, folder);
        if (_stop.IsTripped)
        {
            algorithm.Error("The drawdown stop is still tripped, so no position is held. To trade again, deploy with a new value of resume.");
        }

        // A price file is all the history that there is, so it can't be too short for an inception.
        var inception = settings.Kind == AssetKind.File ? null : settings.Inception;
        var start = algorithm.LiveMode ? venue.Feed.Now : settings.Inception ?? venue.From;
        _book = new BookKeeper(venue.Controller, venue.Feed, bookStore, inception, start, settings.MaxMove, Warn);
        _router = new OrderRouter(algorithm, venue.Security, settings.Sizer, IsPriceSound, _book.MarkOrdered);
        _isReplayed = _keepsState;
    }

    private DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings, Action<Decision> onDecision)
        : this(algorithm, settings, onDecision,
            algorithm.LiveMode ? new ObjectStateStore(algorithm, settings.Deployment) : null, new Venue(algorithm, settings))
    {
    }

    /// <summary>The asset that is traded.</summary>
    public Symbol Symbol => _venue.Security.Symbol;

    /// <summary>Takes every slice, and passes on the controller's decision if the slice brings a close to trade on.</summary>
    public void Update(Slice slice)
    {
        lock (_gate)
        {
            _venue.Feed.Announce(slice, _book);
            if (_venue.Feed.Find(slice) is { } close && close.Stamp <= _venue.To && IsDecisionTime(close.Stamp))
            {
                (_warning, _isReplayed, _previewed) = (null, false, close.Stamp);
                var isPreview = _settings.Timing == OrderTiming.BeforeClose;
                var decided = isPreview ? _book.Preview(close) : _book.Take(close);
                _router.Aim(null);
                if (decided is { } decision && close.Stamp >= _venue.From)
                {
                    Decide(close.Stamp, decision, isPreview);
                }
            }

            Pulse();
        }
    }

    /// <summary>Charts a decision, and the two sub-portfolios in the account's money.</summary>
    public void Plot(Decision decision, decimal longCapital, decimal shortCapital) => _dashboard.Plot(decision, longCapital, shortCapital);

    /// <summary>Trades to an exposure, within the limits and guards, at the chosen timing. Call it when told of a decision.</summary>
    /// <param name="exposure">The position wanted, as a fraction of equity: normally the decision's own.</param>
    public void SetHoldings(double exposure)
    {
        lock (_gate)
        {
            var (stamp, isPreview) = _deciding ?? throw new InvalidOperationException("SetHoldings may be called only while a decision is being handled.");
            if (_stop.Trips((double)_algorithm.Portfolio.TotalPortfolioValue))
            {
                _algorithm.Error("The drawdown stop has tripped, and the position is being closed. To trade again, deploy with a new value of resume.");
            }

            var isLastClose = !isPreview && stamp == (_venue.Feed.IsDaily ? _venue.To.Date : _venue.To);
            if (!isLastClose)
            {
                _target = Target(exposure);
                _router.Aim(new Goal(_target, stamp, isPreview));
            }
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
                throw new InvalidInputException(
                    $"LEAN had no bars of {Symbol.Value} on {Symbol.ID.Market} for this resolution and timing between from and to.");
            }
        }
    }

    /// <summary>Carries on with whatever is due between bars.</summary>
    internal void Pulse()
    {
        lock (_gate)
        {
            if (_keepsState)
            {
                Recover();
            }

            _router.Work();
            ShowAccount();
        }
    }

    /// <summary>A close that came from history, after a restart or a silent feed, is traded unless its orders went out or a later close is due.</summary>
    private void Recover()
    {
        var isDueAtClose = _venue.Feed.IsDaily && _settings.Timing == OrderTiming.NextOpen;
        if (isDueAtClose && _algorithm.UtcTime >= _nextCatchUp && _book.LastSeen is { } seen && _venue.Feed.IsSuperseded(seen, Overdue))
        {
            _nextCatchUp = _algorithm.UtcTime + Overdue;
            _router.Aim(null);
            _isReplayed |= _book.CatchUp();
        }

        if (!_isReplayed || _book.Decided is not { } stamp)
        {
            return;
        }

        var decision = _book.Controller.Current;
        _dashboard.Show(decision, _book.Controller);
        _target = Target(decision.Exposure);
        _isReplayed = !_book.HasOrdered(stamp) && !_venue.Feed.IsSuperseded(stamp);
        if (_isReplayed && IsPriceSound())
        {
            _isReplayed = false;
            Decide(stamp, decision, isPreview: false);
        }
    }

    private void Decide(DateTime stamp, Decision decision, bool isPreview)
    {
        _decisions++;
        _dashboard.Show(decision, _book.Controller);
        _dashboard.Record(stamp, decision, _book.Controller.IsReady);
        if (decision.BoundBroken)
        {
            Warn(decision.IsRuined
                ? "The model book is ruined, so nothing more is held."
                : "A return took a sleeve below 0. It became 0, and the other bore the deficit.");
        }

        if (decision.SolverExit is { } exit && new SolverResult(0, exit, 0).Failed)
        {
            Warn($"The solver failed ({exit}). Its plan is followed only if it beats doing nothing.");
        }

        _deciding = (stamp, isPreview);
        _onDecision(decision);
        _deciding = null;
    }

    private double Target(double exposure) => _stop.IsTripped ? 0 : _settings.Sizer.Target(exposure);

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

    private void ShowAccount()
    {
        _dashboard.Show("Gap to target", _router.Exposure - _target, "0.00%");
        _dashboard.Show("Rejected orders", _router.Rejections);
        _dashboard.Show("Margin calls", _marginCalls);
        _algorithm.SetRuntimeStatistic("Drawdown stop", _stop.IsTripped ? "tripped" : _settings.MaxDrawdown > 0 ? "armed" : "off");
    }

    /// <summary>Says a thing once for each bar, however often a pulse finds it. A backtest that opens on short history is no error.</summary>
    private void Warn(string message)
    {
        if (message != _warning)
        {
            Action<string> say = _algorithm.LiveMode || _algorithm.GetLocked() ? _algorithm.Error : _algorithm.Debug;
            say(_warning = message);
        }
    }
}

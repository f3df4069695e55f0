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
    private readonly Action<Decision> _onDecision;
    private readonly Venue _venue;
    private readonly AssetBook _asset;
    private readonly BookKeeper _book;
    private readonly DrawdownStop _stop;
    private readonly OrderRouter _router;
    private readonly Dashboard _dashboard;

    /// <summary>The close whose decision the algorithm is being told, and whether that close is still to come.</summary>
    private (DateTime Stamp, bool IsPreview)? _deciding;

    private DateTime? _previewed;
    private double _target;
    private int _marginCalls;

    /// <summary>Sets the algorithm up from its parameters. In live trading it also restores the book and replays the bars that it missed.</summary>
    /// <param name="algorithm">The algorithm, in its Initialize, with no security added yet.</param>
    /// <param name="parameters">Its parameters. Read any of your own first: those that nothing has read are errors.</param>
    /// <param name="onDecision">Told each decision that is to be traded. It trades by calling <see cref="SetHoldings"/>.</param>
    public DlpSmpcTrader(QCAlgorithm algorithm, ParameterReader parameters, Action<Decision> onDecision)
        : this(algorithm, new TraderSettings(parameters, algorithm.LiveMode), onDecision)
    {
        if (algorithm.LiveMode)
        {
            algorithm.Schedule.On(algorithm.DateRules.EveryDay(), algorithm.TimeRules.Every(LivePulse), Pulse);
        }
        else if (!_asset.Security.Exchange.Hours.IsMarketAlwaysOpen)
        {
            algorithm.Schedule.On(
                algorithm.DateRules.EveryDay(Symbol), algorithm.TimeRules.AfterMarketOpen(Symbol, -OrderRouter.PreOpen.TotalMinutes), Pulse);
        }
    }

    /// <summary>Starts on a venue that is set up already. Without a store, nothing is saved or restored.</summary>
    internal DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings, Action<Decision> onDecision, ObjectStateStore? store, Venue venue)
    {
        (_algorithm, _settings, _onDecision, _venue) = (algorithm, settings, onDecision, venue);
        var listing = venue.Listings[0];
        _dashboard = new Dashboard(algorithm, settings);
        _stop = new DrawdownStop(settings.MaxDrawdown, settings.Resume, store, store?.Folder(listing.Security.Symbol) ?? "", algorithm.Error);
        _asset = new AssetBook(algorithm, settings, listing, venue.From, store);
        _book = _asset.Keeper;
        _router = new OrderRouter(algorithm, listing.Security, settings.Sizer, _asset.IsPriceSound, _book.MarkOrdered);
    }

    private DlpSmpcTrader(QCAlgorithm algorithm, TraderSettings settings, Action<Decision> onDecision)
        : this(algorithm, settings, onDecision,
            algorithm.LiveMode ? new ObjectStateStore(algorithm, settings.Deployment) : null, new Venue(algorithm, settings))
    {
    }

    /// <summary>The asset that is traded.</summary>
    public Symbol Symbol => _asset.Security.Symbol;

    /// <summary>Takes every slice, and passes on the controller's decision if the slice brings a close to trade on.</summary>
    public void Update(Slice slice)
    {
        lock (_gate)
        {
            _asset.Feed.Announce(slice, _book);
            if (_asset.Feed.Find(slice) is { } close && close.Stamp <= _venue.To && IsDecisionTime(close.Stamp))
            {
                _asset.StartBar();
                _previewed = close.Stamp;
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
            _stop.Trips((double)_algorithm.Portfolio.TotalPortfolioValue);
            if (isPreview || !_venue.IsLast(stamp))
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
            _asset.RequireBars();
        }
    }

    /// <summary>Carries on with whatever is due between bars.</summary>
    internal void Pulse()
    {
        lock (_gate)
        {
            Recover();
            _router.Work();
            ShowAccount();
        }
    }

    /// <summary>A close that came from history, after a restart or a silent feed, is traded unless its orders went out or a later close is due.</summary>
    private void Recover()
    {
        if (_settings.Timing == OrderTiming.NextOpen && _asset.IsOverdue)
        {
            _router.Aim(null);
            _asset.CatchUp();
        }

        if (!_asset.IsOwed || _book.Decided is null)
        {
            return;
        }

        var decision = _book.Controller.Current;
        _dashboard.Show(decision, _book.Controller);
        _target = Target(decision.Exposure);
        if (_asset.Claim() is { } stamp)
        {
            Decide(stamp, decision, isPreview: false);
        }
    }

    private void Decide(DateTime stamp, Decision decision, bool isPreview)
    {
        _asset.Report(decision);
        _dashboard.Show(decision, _book.Controller);
        _dashboard.Record(stamp, decision, _book.Controller.IsReady);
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

        var (exchange, now) = (_asset.Security.Exchange, _asset.Security.LocalTime);
        return stamp != _previewed && !_book.HasOrdered(stamp) && exchange.ExchangeOpen &&
            exchange.Hours.GetNextMarketClose(now, false) - now < MarketOnCloseOrder.SubmissionTimeBuffer + TimeSpan.FromMinutes(1);
    }

    private void ShowAccount() => _dashboard.ShowAccount(_router.Exposure - _target, _router.Rejections, _marginCalls, _stop);
}

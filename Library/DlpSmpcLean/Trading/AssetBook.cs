#nullable enable
using System;
using DlpSmpc;
using QuantConnect.Algorithm;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>One asset's book inside an algorithm: its saved state, whether its latest close is still to be traded, and the guards on its price.</summary>
internal sealed class AssetBook
{
    /// <summary>A daily bar that is this overdue is looked for in history, and again this often.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromMinutes(10);

    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;
    private readonly bool _keepsState;
    private DateTime _nextCatchUp;
    private bool _hasDecided;
    private string? _warning;

    /// <summary>Restores the book or opens it, and replays history up to now.</summary>
    /// <param name="algorithm">The algorithm.</param>
    /// <param name="settings">Its settings.</param>
    /// <param name="listing">The asset.</param>
    /// <param name="from">Where a backtest starts to trade.</param>
    /// <param name="store">Where the book is saved. Without one, nothing is saved or restored.</param>
    public AssetBook(QCAlgorithm algorithm, TraderSettings settings, Listing listing, DateTime from, ObjectStateStore? store)
    {
        (_algorithm, _settings, Security, Feed) = (algorithm, settings, listing.Security, listing.Feed);
        IsOwed = _keepsState = store is not null;
        var period = settings.Period.ToString().ToLowerInvariant();
        var bookStore = store is null ? null : new BookStore(store, store.Folder(Security.Symbol), period, listing.Controller);

        // A price file is all the history that there is, so it can't be too short for an inception.
        var inception = listing.Table is null ? settings.Inception : null;
        var start = algorithm.LiveMode ? Feed.Now : settings.Inception ?? from;
        try
        {
            Keeper = new BookKeeper(listing.Controller, Feed, bookStore, inception, start, settings.MaxMove, Warn);
        }
        catch (InvalidInputException error) when (settings.Allocation is not null)
        {
            throw new InvalidInputException(Named(error.Message), error);
        }

        if (algorithm.LiveMode)
        {
            algorithm.Debug(Named($"The book's inception is {IsoTime.Format(Keeper.Inception)}, and it has taken {Keeper.Controller.Bars} close(s) since."));
        }
    }

    public Security Security { get; }

    public CloseFeed Feed { get; }

    public BookKeeper Keeper { get; }

    /// <summary>Whether the book's latest decision may be yet to be traded, as after a restart.</summary>
    public bool IsOwed { get; set; }

    /// <summary>Whether it is time to look in history for a daily bar that the feed hasn't brought.</summary>
    public bool IsOverdue =>
        _keepsState && Feed.IsDaily && _algorithm.UtcTime >= _nextCatchUp && Keeper.LastSeen is { } seen && Feed.IsSuperseded(seen, Overdue);

    public bool IsPricePlausible => Keeper.IsPlausible((double)Security.Price);

    /// <summary>Notes that the feed has brought a new close, which replaces whatever was owed.</summary>
    public void StartBar() => (_warning, IsOwed) = (null, false);

    public void CatchUp()
    {
        _nextCatchUp = _algorithm.UtcTime + Overdue;
        IsOwed |= Keeper.CatchUp();
    }

    /// <summary>
    /// The stamp of the decision that is owed, once, if it can be traded now. It lapses if its orders went out or a later close is due,
    /// and waits while the price isn't sound.
    /// </summary>
    public DateTime? Claim()
    {
        if (!IsOwed || Keeper.Decided is not { } stamp)
        {
            return null;
        }

        IsOwed = !Keeper.HasOrdered(stamp) && !Feed.IsSuperseded(stamp);
        if (!IsOwed || !IsPriceSound())
        {
            return null;
        }

        IsOwed = false;
        return stamp;
    }

    public bool IsPriceSound()
    {
        var problem = Feed.IsPriceOlderThan(_settings.MaxPriceAge) ? "there is no price newer than max-price-age"
            : !IsPricePlausible ? "the price is further from the last close than max-move allows"
            : null;
        if (problem is not null)
        {
            Warn($"No order for now: {problem}.");
        }

        return problem is null;
    }

    /// <summary>Tells the user what went wrong in a decision, if anything.</summary>
    public void Report(Decision decision)
    {
        _hasDecided = true;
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
    }

    /// <summary>Throws at the end of a backtest that never saw a close, rather than let it report a return of 0.</summary>
    public void RequireBars()
    {
        if (!_hasDecided && !_algorithm.LiveMode)
        {
            throw new InvalidInputException(
                $"LEAN had no bars of {Security.Symbol.Value} on {Security.Symbol.ID.Market} for this resolution and timing between from and to.");
        }
    }

    /// <summary>Says a thing once for each bar, however often it is found. A backtest that opens on short history is no error.</summary>
    public void Warn(string message)
    {
        if (message != _warning)
        {
            Action<string> say = _algorithm.LiveMode || _algorithm.GetLocked() ? _algorithm.Error : _algorithm.Debug;
            say(Named(_warning = message));
        }
    }

    private string Named(string message) => _settings.Allocation is null ? message : $"{Security.Symbol.Value}: {message}";
}

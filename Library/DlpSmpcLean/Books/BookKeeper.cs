#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;

namespace DlpSmpcLean;

/// <summary>
/// Gives one asset's controller every close exactly once and in order, across restarts, gaps in the feed, splits and dividends.
/// The controller's last close is always the price as it traded; it is restated only as the next one is taken.
/// </summary>
internal sealed class BookKeeper
{
    private readonly ICloseHistory _history;
    private readonly BookStore? _store;
    private readonly double _maxMove;
    private readonly Action<string> _warn;

    /// <summary>Closes from the feed that wait until history supplies the bars before them.</summary>
    private readonly List<DatedClose> _waiting = new();
    private readonly List<(DateTime Date, double Factor)> _announced = new();

    /// <summary>Implausible closes, held back until a later one confirms or refutes them, each with the factor from the last close fed to it.</summary>
    private readonly List<(DatedClose Close, double Factor)> _suspects = new();

    private BookProgress _progress;

    /// <summary>Whether something may have happened since the last close that only history can tell.</summary>
    private bool _mustAskHistory = true;
    private bool _hasHeardFeed;

    /// <summary>Restores the saved book, or else opens one, and replays history up to now.</summary>
    /// <param name="settings">The controller's settings.</param>
    /// <param name="history">The asset's past.</param>
    /// <param name="store">Where the book is saved. Null in a backtest, whose feed misses nothing.</param>
    /// <param name="inception">The inception that the user asked for. History must cover it, and the estimation window before it.</param>
    /// <param name="start">Where a new book opens if no inception was asked for.</param>
    /// <param name="maxMove">A close more than 1 + this times the last, or as far below, is implausible. 0 accepts any.</param>
    /// <param name="warn">Tells the user.</param>
    public BookKeeper(
        ControllerSettings settings, ICloseHistory history, BookStore? store, DateTime? inception, DateTime start, double maxMove, Action<string> warn)
    {
        (_history, _store, _maxMove, _warn) = (history, store, maxMove, warn);
        Controller = new Controller(settings);
        _progress = store?.Load(Controller, inception) ?? new BookProgress(inception ?? start, null, null);
        if (_progress.LastClose is not { } last)
        {
            Open(isStrict: inception is not null);
        }
        else
        {
            var past = history.Read(last, 1);
            if (!Replay(past, DateTime.MaxValue))
            {
                throw store!.CannotCatchUp(last, past[0].Stamp);
            }
        }

        Save();
    }

    public Controller Controller { get; }

    /// <summary>The book opens at the first close at or after this.</summary>
    public DateTime Inception => _progress.Inception;

    /// <summary>The stamp of the controller's decision, or null if the book hasn't opened or is behind the feed.</summary>
    public DateTime? Decided => Controller.Bars > 0 && _suspects.Count == 0 && _waiting.Count == 0 ? _progress.LastClose : null;

    /// <summary>The stamp of the last close that was taken or held back as implausible.</summary>
    public DateTime? LastSeen => _suspects.Count > 0 ? _suspects[^1].Close.Stamp : _progress.LastClose;

    /// <summary>Whether the orders for the close at this stamp have gone out.</summary>
    public bool HasOrdered(DateTime stamp) => _progress.LastOrdered >= stamp;

    /// <summary>Notes, before they go out, that the orders for a close have: a crash can then skip them, but never repeat them.</summary>
    public void MarkOrdered(DateTime stamp)
    {
        _progress = _progress with { LastOrdered = stamp };
        Save();
    }

    /// <summary>Notes a split or dividend on raw prices: closes before the date are worth this factor of themselves.</summary>
    public void Announce(DateTime date, double factor)
    {
        _announced.Add((date.Date, factor));
        _mustAskHistory = true;
    }

    /// <summary>Whether this close is later than all so far.</summary>
    public bool IsNew(DateTime stamp) => !(stamp <= (_waiting.Count > 0 ? _waiting[^1].Stamp : LastSeen));

    /// <summary>Takes a close from the feed. Returns the decision at it, or null if it is old, before inception or held back.</summary>
    public Decision? Take(DatedClose close)
    {
        if (!IsNew(close.Stamp))
        {
            return null;
        }

        _waiting.Add(close);
        TakeWaiting();
        return Decided == close.Stamp ? Controller.Current : null;
    }

    /// <summary>Replays what history has gained while the feed was silent or its closes waited, and tells whether that was anything.</summary>
    public bool CatchUp()
    {
        if (LastSeen is not { } seen)
        {
            return false;
        }

        if (_waiting.Count > 0)
        {
            TakeWaiting();
        }
        else
        {
            Replay(_history.Read(seen, 1), DateTime.MaxValue);
            _mustAskHistory = true;
            Save();
        }

        return LastSeen != seen;
    }

    /// <summary>
    /// The decision if the bar that is still open were to close at this price, or null if that can't be trusted.
    /// The book itself takes only real closes, which come from history.
    /// </summary>
    public Decision? Preview(DatedClose close)
    {
        if (LastSeen is null)
        {
            Replay(_history.Read(_progress.Inception, Controller.WarmUpCloses), close.Stamp);
        }

        _mustAskHistory = true;
        IReadOnlyList<DatedClose>? past = null;
        var reached = IsNew(close.Stamp) ? Reach(close.Stamp, true, ref past) : null;
        Save();
        if (reached is not { } factor || close.Stamp < _progress.Inception)
        {
            return null;
        }

        if (_suspects.Count > 0 || !IsPlausible(close.Price, Controller.LastClose * factor))
        {
            _warn(Implausible(close));
            return null;
        }

        var copy = new Controller(Controller.Settings);
        copy.Restore(Controller.Save());
        copy.AdjustLastClose(factor);
        return copy.Update(close.Price);
    }

    /// <summary>Whether a price quoted now is within reach of the last close.</summary>
    public bool IsPlausible(double price) =>
        IsPlausible(price, Controller.LastClose * Announced(_progress.LastClose ?? DateTime.MaxValue, DateTime.MaxValue));

    private static double? ScaleAt(IReadOnlyList<DatedClose>? past, DateTime stamp) =>
        past?.Where(close => close.Stamp == stamp).Select(close => (double?)close.Scale).FirstOrDefault();

    private static string Implausible(DatedClose close) => FormattableString.Invariant(
        $"The price of {close.Price} at {IsoTime.Format(close.Stamp)} is further from the last than max-move allows. Nothing is traded on it.");

    /// <summary>Takes the feed's closes, as far as history supplies the bars before them.</summary>
    private void TakeWaiting()
    {
        IReadOnlyList<DatedClose>? past = null;
        while (_waiting.Count > 0 && Reach(_waiting[0].Stamp, _waiting.Count == 1, ref past) is { } factor)
        {
            Screen(_waiting[0], factor);
            _waiting.RemoveAt(0);
            _hasHeardFeed = true;
        }

        _mustAskHistory = _waiting.Count > 0;
        Save();
    }

    private void Open(bool isStrict)
    {
        // Even a policy with no window needs one earlier close, as proof that history reaches back to the inception.
        var needed = Math.Max(Controller.WarmUpCloses, isStrict ? 1 : 0);
        var past = _history.Read(_progress.Inception, needed);
        var found = past.Count(close => close.Stamp < _progress.Inception);
        if (found < needed)
        {
            var shortage = $"Too little history: {found} close(s) were found before {IsoTime.Format(_progress.Inception)}, and {needed} are needed.";
            if (isStrict)
            {
                throw new InvalidInputException(
                    $"{shortage} The book can't be rebuilt. Choose a later inception, or a history provider that reaches further back.");
            }

            _warn($"{shortage} The weight is 0 until the estimation window has filled.");
        }

        Replay(past, DateTime.MaxValue);
    }

    /// <summary>
    /// Replays whatever was missed before a close from the feed. Returns the factor that restates the close before it,
    /// or null while bars are missing that history may yet supply.
    /// </summary>
    private double? Reach(DateTime stamp, bool isNewest, ref IReadOnlyList<DatedClose>? past)
    {
        if (LastSeen is not { } seen)
        {
            return 1;
        }

        if (_mustAskHistory || (_store is not null && _history.Between(seen, stamp) != BarGap.None))
        {
            past ??= _history.Read(seen, 1);
            var isCovered = Replay(past, stamp);
            seen = LastSeen!.Value;

            // Once history has moved past a gap and still has nothing in it, there never were such bars.
            var gap = _store is null || (isCovered && past.Count > 0 && past[^1].Stamp >= stamp) ? BarGap.None : _history.Between(seen, stamp);
            if (gap == BarGap.Missing || (gap == BarGap.Lull && !_hasHeardFeed))
            {
                _warn($"Bars after {IsoTime.Format(seen)} are missing from both the feed and history. Nothing is traded until history supplies them.");
                return null;
            }
        }

        return Factor(seen, stamp, ScaleAt(past, seen) / (ScaleAt(past, stamp) ?? (isNewest ? 1 : null)));
    }

    /// <summary>Takes history's closes between the last one seen and a stamp. Returns false, having taken none, if history starts too late.</summary>
    private bool Replay(IReadOnlyList<DatedClose> past, DateTime before)
    {
        if (LastSeen is { } last && past.Count > 0 && past[0].Stamp > last && _history.Between(last, past[0].Stamp) != BarGap.None)
        {
            return false;
        }

        double? scale = null;
        var holes = 0;
        foreach (var close in past.TakeWhile(close => close.Stamp < before))
        {
            if (LastSeen is not { } seen)
            {
                Screen(close, 1);
            }
            else if (close.Stamp > seen)
            {
                holes += _history.Between(seen, close.Stamp) == BarGap.Missing ? 1 : 0;
                Screen(close, Factor(seen, close.Stamp, scale / close.Scale));
            }

            scale = close.Stamp == LastSeen ? close.Scale : null;
        }

        if (holes > 0)
        {
            _warn($"History has {holes} gap(s) where the market's calendar expects bars. The book takes each as one bar.");
        }

        return true;
    }

    /// <summary>History's factor is exact, while an announced dividend is rounded to cents. The announcement counts if history shows nothing.</summary>
    private double Factor(DateTime earlier, DateTime later, double? fromHistory) =>
        fromHistory is { } factor && Math.Abs(factor - 1) > 1e-12 ? factor : Announced(earlier, later);

    private double Announced(DateTime earlier, DateTime later) =>
        _announced.Where(action => action.Date > earlier.Date && action.Date <= later.Date).Aggregate(1.0, (product, action) => product * action.Factor);

    private bool IsPlausible(double price, double reference) =>
        price > 0 && (_maxMove == 0 || reference == 0 || Math.Max(price / reference, reference / price) <= 1 + _maxMove);

    /// <summary>Feeds a plausible close. An implausible one counts only if the next stays near it; if the price comes back, it was a bad print.</summary>
    private void Screen(DatedClose close, double factor)
    {
        var sinceLastFed = factor * (_suspects.Count > 0 ? _suspects[^1].Factor : 1);
        if (IsPlausible(close.Price, Controller.LastClose * sinceLastFed))
        {
            _suspects.Clear();
            Feed(close, sinceLastFed);
        }
        else if (_suspects.Count > 0 && _suspects[^1].Close.Price is > 0 and var suspect && IsPlausible(close.Price, suspect * factor))
        {
            FeedSuspects();
            Feed(close, factor);
        }
        else
        {
            _suspects.Add((close, sinceLastFed));
            _warn(Implausible(close));
        }
    }

    /// <summary>Books a confirmed jump. Of the closes on the way, only those far outside the range that it crossed were bad prints.</summary>
    private void FeedSuspects()
    {
        if (_history.IsRaw)
        {
            throw new InvalidInputException(
                $"Trading is stopped, and the position is still open: the price jumped beyond max-move at {IsoTime.Format(_suspects[0].Close.Stamp)} " +
                "and stayed there, with no split on record. If it was a split, update LEAN's factor files and start again. " +
                "If it was real, start again with a larger max-move: the drawdown stop hasn't seen it.");
        }

        double from = Controller.LastClose, to = _suspects[^1].Close.Price / _suspects[^1].Factor, fedFactor = 1;
        foreach (var (close, factor) in _suspects)
        {
            var price = close.Price / factor;
            if (IsPlausible(price, Math.Clamp(price, Math.Min(from, to), Math.Max(from, to))))
            {
                Feed(close, factor / fedFactor);
                fedFactor = factor;
            }
        }

        _suspects.Clear();
    }

    private void Feed(DatedClose close, double factor)
    {
        Controller.AdjustLastClose(factor);
        if (close.Stamp < _progress.Inception)
        {
            Controller.WarmUp(close.Price);
        }
        else
        {
            Controller.Update(close.Price);
        }

        _progress = _progress with { LastClose = close.Stamp };
        _announced.RemoveAll(action => action.Date <= close.Stamp.Date);
    }

    private void Save() => _store?.Save(Controller.Save(), _progress);
}

#nullable enable
using System;
using System.Linq;
using static DlpSmpc.InvalidInputException;

namespace DlpSmpc;

/// <summary>
/// Takes one close at a time and gives the exposure to hold until the next. It keeps a model book that opens at 100,
/// so its answers depend on the settings, the inception and the prices, never on capital or fills. Not thread safe.
/// </summary>
public sealed class Controller
{
    /// <summary>The largest factor by which a price may move in one bar.</summary>
    private const double MaxJump = 1e9;

    private readonly WeightRule _rule;
    private readonly TrancheState[] _tranches;
    private readonly double _cost;
    private readonly double _longShare;

    /// <summary>The window is the last entries before <see cref="_end"/>. The spare half makes sliding it O(1) on average.</summary>
    private readonly double[] _returns;
    private int _end;

    /// <summary>Creates a controller that has seen no price.</summary>
    /// <param name="settings">The settings.</param>
    /// <param name="forecaster">Your own forecaster, instead of the one that the settings name.</param>
    /// <param name="solver">Your own solver, instead of the one that the settings name.</param>
    public Controller(ControllerSettings settings, IForecaster? forecaster = null, IPlanSolver? solver = null)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings.Validate();
        Settings = settings;
        _rule = new WeightRule(settings, forecaster, solver);
        _returns = new double[2 * _rule.Window];
        var isHold = settings.Policy == WeightPolicy.Hold;
        _cost = isHold ? 0 : settings.Cost;
        _longShare = isHold ? 1 : settings.LongShare;
        _tranches = new TrancheState[isHold ? 1 : settings.Tranches];
        Array.Fill(_tranches, new TrancheState(Book.Split(Book.OpeningValue, _longShare), 0, 0));
        Current = Summarise(null, false);
    }

    /// <summary>The settings.</summary>
    public ControllerSettings Settings { get; }

    /// <summary>The closes that <see cref="WarmUp"/> needs for the first <see cref="Update"/> to have a full window.</summary>
    public int WarmUpCloses => _rule.Window;

    /// <summary>Whether the estimation window is full. Until it is, SMPC's weight is 0.</summary>
    public bool IsReady => _end >= _rule.Window;

    /// <summary>The number of closes given to <see cref="Update"/>.</summary>
    public int Bars { get; private set; }

    /// <summary>The last close seen, or 0 before the first.</summary>
    public double LastClose { get; private set; }

    /// <summary>The latest decision. Before inception, the opening book with no position.</summary>
    public Decision Current { get; private set; }

    /// <summary>The number of solves that have failed.</summary>
    public int SolverFailures { get; private set; }

    /// <summary>The number of bars on which a sleeve fell below 0.</summary>
    public int BrokenBounds { get; private set; }

    private ReadOnlySpan<double> Returns => _returns.AsSpan(0, _end)[Math.Max(0, _end - _rule.Window)..];

    /// <summary>Takes a close from before inception, for the estimation window alone.</summary>
    public void WarmUp(double close)
    {
        if (Bars > 0)
        {
            throw new InvalidOperationException("The book is already open: warm-up must come before the first update.");
        }

        Observe(close);
    }

    /// <summary>Takes the next close; the first opens the book. A close that is refused changes nothing.</summary>
    public Decision Update(double close)
    {
        var assetReturn = Observe(close);
        _rule.Prepare(Returns);
        Span<double> held = stackalloc double[_tranches.Length];
        var boundBroken = Bars > 0 && Advance(assetReturn, held);
        BrokenBounds += boundBroken ? 1 : 0;

        SolverExit? exit = null;
        for (var i = 0; i < _tranches.Length; i++)
        {
            var (book, previousWeight, _) = _tranches[i];
            book = IsResplitDue(i) ? Book.Split(book.Total, _longShare) : book;
            SolverResult? result = null;
            var weight = book.Total > 0 ? _rule.Choose(Bars, book, previousWeight, held[i], out result) : 0;
            _tranches[i] = new TrancheState(book, weight, previousWeight);
            if (result is { } solved)
            {
                SolverFailures += solved.Failed ? 1 : 0;
                exit = solved.Failed ? solved.Exit : exit ?? solved.Exit;
            }
        }

        Bars++;
        return Current = Summarise(exit, boundBroken);
    }

    /// <summary>Restates the last close after a split or dividend, so that the next return is the holder's.</summary>
    /// <param name="factor">What the last close is multiplied by: 0.25 for a four-for-one split.</param>
    public void AdjustLastClose(double factor)
    {
        Require(factor > 0 && double.IsFinite(factor * LastClose), "An adjustment factor", "finite and above 0", factor);
        LastClose *= factor;
    }

    /// <summary>A copy of everything that the controller remembers.</summary>
    public ControllerState Save() => new(Bars, LastClose, Returns.ToArray(), _tranches.ToArray(), SolverFailures, BrokenBounds);

    /// <summary>Takes up a state that was saved under the same settings. A state that is refused changes nothing.</summary>
    public void Restore(ControllerState state)
    {
        ArgumentNullException.ThrowIfNull(state);
        Check(state);
        (Bars, LastClose, SolverFailures, BrokenBounds) = (state.Bars, state.LastClose, state.SolverFailures, state.BrokenBounds);
        state.Returns.ToArray().CopyTo(_returns, 0);
        _end = state.Returns.Count;
        state.Tranches.ToArray().CopyTo(_tranches, 0);
        Current = Summarise(null, false);
    }

    private void Check(ControllerState state)
    {
        if (state.Returns is null || state.Tranches is null)
        {
            throw new InvalidInputException("The saved state lacks its returns or its tranches.");
        }

        var leastCount = Math.Min(state.Bars, Math.Min(state.SolverFailures, state.BrokenBounds));
        Require(leastCount >= 0, "A saved count", "at least 0", leastCount);
        var hasSeenNothing = state.Bars == 0 && state.Returns.Count == 0 && state.LastClose == 0;
        Require(hasSeenNothing || state.LastClose is > 0 and <= double.MaxValue, "The saved close", "finite and above 0", state.LastClose);
        Require(state.Returns.Count <= _rule.Window && state.Returns.Count >= Math.Min(_rule.Window, state.Bars - 1),
            "The number of saved returns", "what the window holds by now", state.Returns.Count);
        Require(state.Tranches.Count == _tranches.Length, "The number of saved tranches", "the settings' number", state.Tranches.Count);
        foreach (var value in state.Returns)
        {
            Require(value is > -1 and <= MaxJump, "A saved return", "above -1 and at most 1e9", value);
        }

        var cap = Settings.Policy == WeightPolicy.Hold ? 1 : Settings.MaxWeight;
        foreach (var weight in state.Tranches.SelectMany(tranche => new[] { tranche.Weight, tranche.PreviousWeight }))
        {
            Require(weight >= 0 && weight <= cap, "A saved weight", "from 0 to the cap", weight);
        }
    }

    /// <summary>Records a close and returns its return, or 0 for the first.</summary>
    private double Observe(double close)
    {
        Require(close is > 0 and <= double.MaxValue, "A close", "finite and above 0", close);
        if (LastClose == 0)
        {
            LastClose = close;
            return 0;
        }

        var ratio = close / LastClose;
        Require(ratio is >= 1 / MaxJump and <= MaxJump, "The ratio of a close to the one before", "from 1e-9 to 1e9", ratio);
        LastClose = close;
        if (_returns.Length > 0)
        {
            if (_end == _returns.Length)
            {
                Returns.CopyTo(_returns);
                _end = _rule.Window;
            }

            _returns[_end++] = ratio - 1;
        }

        return ratio - 1;
    }

    /// <summary>Moves every book over one bar, notes the net notional that each now holds, and tells if a bound broke.</summary>
    private bool Advance(double assetReturn, Span<double> held)
    {
        var anyBroken = false;
        var sum = 0.0;
        for (var i = 0; i < _tranches.Length; i++)
        {
            var tranche = _tranches[i];
            held[i] = tranche.Weight * tranche.Book.Imbalance * (1 + assetReturn);
            var book = tranche.Book.Advance(tranche.Weight, assetReturn, Drag(tranche), out var total, out var broken);
            _tranches[i] = tranche with { Book = book };
            anyBroken |= broken;
            sum += total;
        }

        if (sum <= 0)
        {
            Array.Clear(_tranches);
        }

        return anyBroken;
    }

    /// <summary>Tranche i re-splits i/Tranches of the way through each period.</summary>
    private bool IsResplitDue(int tranche)
    {
        var period = Settings.ResplitEvery;
        return period > 0 && Bars > 0 && Bars % period == (long)tranche * period / _tranches.Length;
    }

    private double Drag(in TrancheState tranche) => _cost * Math.Abs(tranche.Weight - tranche.PreviousWeight);

    private Decision Summarise(SolverExit? exit, bool boundBroken)
    {
        double longSleeves = 0, shortSleeves = 0;
        foreach (ref readonly var tranche in _tranches.AsSpan())
        {
            longSleeves += tranche.Book.LongSleeve;
            shortSleeves += tranche.Book.ShortSleeve;
        }

        double total = longSleeves + shortSleeves, weight = 0, exposure = 0, drag = 0;
        foreach (ref readonly var tranche in _tranches.AsSpan(0, total > 0 ? _tranches.Length : 0))
        {
            var share = tranche.Book.Total / total;
            weight += share * tranche.Weight;
            drag += share * Drag(tranche);
            exposure += tranche.Weight * tranche.Book.Imbalance / total;
        }

        return new Decision
        {
            Book = new Book(longSleeves / _tranches.Length, shortSleeves / _tranches.Length),
            Weight = Math.Min(weight, 1),
            Exposure = Math.Clamp(exposure, -1, 1),
            CostDrag = drag,
            SolverExit = exit,
            BoundBroken = boundBroken,
        };
    }
}

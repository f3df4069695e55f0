#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Algorithm.Framework.Alphas;
using QuantConnect.Algorithm.Framework.Execution;
using QuantConnect.Algorithm.Framework.Portfolio;
using QuantConnect.Brokerages;
using QuantConnect.Data;
using QuantConnect.Data.UniverseSelection;
using QuantConnect.Orders;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>
/// Holds several assets in one account, with a book for each, shares of the equity and a cap on gross exposure. Not in the paper.
/// Each asset gets a target at its own closes. The list of assets is fixed, and insights are ignored.
/// </summary>
public sealed class DlpSmpcPortfolioConstructionModel : IPortfolioConstructionModel
{
    private readonly QCAlgorithm _algorithm;
    private readonly TraderSettings _settings;
    private readonly Allocation _allocation;
    private readonly Venue _venue;
    private readonly Dashboard _dashboard;
    private readonly DrawdownStop _stop;
    private readonly Member[] _members;
    private readonly DateTime _startDate;
    private readonly List<OrderTicket> _open = new();
    private int _lastOrderId, _rejections, _marginCalls;
    private bool _hasSeenInsights;

    /// <summary>Sets the algorithm's account, securities and dates up from its parameters. Live, it also restores the books.</summary>
    /// <param name="algorithm">The algorithm, in its Initialize, with no security added yet.</param>
    /// <param name="parameters">Its parameters. Read any of your own first: those that nothing has read are errors.</param>
    public DlpSmpcPortfolioConstructionModel(QCAlgorithm algorithm, ParameterReader parameters)
        : this(algorithm, new TraderSettings(parameters, algorithm.LiveMode, isBasket: true), null)
    {
    }

    /// <summary>Trades securities that the algorithm has added itself. Live, it also restores the books.</summary>
    /// <param name="algorithm">The algorithm, in its Initialize, with its dates, cash and brokerage model set.</param>
    /// <param name="parameters">The controller's settings, the shares and the limits. Those that nothing has read are errors.</param>
    /// <param name="securities">The assets, in the order of the shares.</param>
    public DlpSmpcPortfolioConstructionModel(QCAlgorithm algorithm, ParameterReader parameters, params Security[] securities)
        : this(algorithm, new TraderSettings(parameters, algorithm.LiveMode, isBasket: true, Array.ConvertAll(securities, Venue.Describe)), securities)
    {
    }

    /// <summary>Starts on a venue that is set up already. Without a store, nothing is saved or restored.</summary>
    internal DlpSmpcPortfolioConstructionModel(QCAlgorithm algorithm, TraderSettings settings, ObjectStateStore? store, Venue venue)
    {
        if (settings.Has(AssetKind.Equity) && algorithm.BrokerageModel is AlpacaBrokerageModel or TradierBrokerageModel)
        {
            throw new InvalidInputException(
                "This brokerage refuses some of the on-open orders that LEAN's execution models send for equities at the close. " +
                "Use another, or trade one asset with DlpSmpcAlgorithm, which works round that.");
        }

        (_algorithm, _settings, _venue, _startDate) = (algorithm, settings, venue, algorithm.StartDate);
        _allocation = settings.Allocation ?? throw new ArgumentException("The settings are for one asset.", nameof(settings));
        _dashboard = new Dashboard(algorithm, settings);
        _stop = new DrawdownStop(settings.MaxDrawdown, settings.Resume, store, store?.BasketFolder ?? "", algorithm.Error);
        _members = venue.Listings.Select(listing => new Member(
            new AssetBook(algorithm, settings, listing, venue.From, store),
            new PositionSizer(algorithm, listing.Security, settings.Sizer),
            new TargetKeeper(algorithm, listing.Security))).ToArray();
        _lastOrderId = algorithm.Transactions.LastOrderId;

        // The band does this job. LEAN's threshold would drop orders that the band has let through.
        algorithm.Settings.MinimumOrderMarginPortfolioPercentage = 0;
    }

    private DlpSmpcPortfolioConstructionModel(QCAlgorithm algorithm, TraderSettings settings, Security[]? securities)
        : this(algorithm, settings, algorithm.LiveMode ? new ObjectStateStore(algorithm, settings.Deployment) : null,
            securities is null ? new Venue(algorithm, settings) : new Venue(algorithm, settings, securities))
    {
    }

    /// <summary>Gives the books the current slice, and returns a target for each asset that has a close to trade on.</summary>
    /// <param name="algorithm">The algorithm that the model was created for.</param>
    /// <param name="insights">Ignored: each book makes its own forecast.</param>
    public IEnumerable<IPortfolioTarget> CreateTargets(QCAlgorithm algorithm, Insight[] insights)
    {
        if (!algorithm.LiveMode && algorithm.StartDate != _startDate)
        {
            throw new InvalidInputException("Set the algorithm's start date before creating the portfolio construction model, whose books open on it.");
        }

        if (insights.Length > 0 && !_hasSeenInsights)
        {
            _hasSeenInsights = true;
            algorithm.Debug("The DLP-SMPC portfolio construction model ignores insights: each book makes its own forecast.");
        }

        if (algorithm.IsWarmingUp || algorithm.CurrentSlice is not { } slice)
        {
            return Array.Empty<IPortfolioTarget>();
        }

        CollectOrders();
        var closes = Array.ConvertAll(_members, member => Take(member, slice));
        var targets = Rebalance();
        for (var i = 0; i < _members.Length; i++)
        {
            var (member, controller) = (_members[i], _members[i].Book.Keeper.Controller);
            if (closes[i] is { } stamp)
            {
                _dashboard.Record(stamp, controller.Current, controller.IsReady, (i + 1, member.Aim));
            }

            targets[i] ??= member.IsRemoved && member.Book.Security.Holdings.Target is not { Quantity: 0 }
                ? member.Targets.Close("removed from the universe")
                : member.Targets.Review();
        }

        Show();
        return targets.OfType<IPortfolioTarget>().ToArray();
    }

    /// <summary>An asset that leaves the universe is closed, and its share stays in cash for the rest of the run. Additions are ignored.</summary>
    /// <param name="algorithm">The algorithm that the model was created for.</param>
    /// <param name="changes">The changes.</param>
    public void OnSecuritiesChanged(QCAlgorithm algorithm, SecurityChanges changes)
    {
        var removed = new SecurityChanges(changes) { FilterCustomSecurities = false }.RemovedSecurities.Select(security => security.Symbol).ToHashSet();
        foreach (var member in _members.Where(member => removed.Contains(member.Book.Security.Symbol)))
        {
            (member.IsRemoved, member.Wanted) = (true, 0);
            member.Book.Warn("It has left the universe, so its position is closed and its share stays in cash.");
        }
    }

    /// <summary>Ends the run: call it in OnEndOfAlgorithm. A backtest in which an asset never had a close throws.</summary>
    public void Finish()
    {
        CollectOrders();
        Show();
        _dashboard.SavePath();
        Array.ForEach(_members, member => member.Book.RequireBars());
    }

    /// <summary>Gives one book the slice. Returns the stamp of the close that it decided at, if any.</summary>
    private DateTime? Take(Member member, Slice slice)
    {
        if (member.IsRemoved)
        {
            return null;
        }

        // Emitting an insight calls the model again with the same slice, and a split must count once.
        var book = member.Book;
        if (!ReferenceEquals(slice, member.Slice))
        {
            member.Slice = slice;
            if (book.Feed.Announce(slice, book.Keeper))
            {
                member.Targets.NoteSplit();
            }
        }

        DateTime? decided = null;
        if (book.Feed.Find(slice) is { } close && close.Stamp <= _venue.To && book.Keeper.IsNew(close.Stamp))
        {
            book.StartBar();
            member.Targets.Withdraw();
            if (book.Keeper.Take(close) is { } decision && close.Stamp >= _venue.From)
            {
                book.Report(decision);
                (book.IsOwed, decided) = (true, close.Stamp);
            }
        }
        else if (book.IsOverdue)
        {
            member.Targets.Withdraw();
            book.CatchUp();
        }

        return decided;
    }

    /// <summary>The new targets, with null for an asset that gets none.</summary>
    private IPortfolioTarget?[] Rebalance()
    {
        var targets = new IPortfolioTarget?[_members.Length];
        if (!_members.Any(member => member.Book.IsOwed && member.Book.Keeper.Decided is not null && !member.IsRemoved))
        {
            return targets;
        }

        // Every target is a fraction of the equity, which one bad price of a position spoils.
        if (_members.FirstOrDefault(member => member.Position.Held != 0 && !member.IsRemoved && !member.Book.IsPricePlausible) is { } unpriced)
        {
            unpriced.Book.Warn("No order for any asset for now: this position has no price within max-move of its last close, so the equity is unknown.");
            return targets;
        }

        var equity = Math.Max(0, (double)_algorithm.Portfolio.TotalPortfolioValue);
        var trips = _stop.Trips(equity);
        var stamps = Array.ConvertAll(_members, member => member.IsRemoved || member.Position.UnitValue <= 0
            ? null
            : member.Book.Claim() ?? (trips && member.Book.IsPriceSound() ? member.Book.Keeper.Decided : null));
        var standings = _members.Select((member, i) => Standing(member, isOpen: stamps[i] is not null)).ToArray();
        var notionals = Allocate(standings, equity, out var accounts);

        // An account that can't borrow has one pot of cash, on which open purchases have the first claim.
        var committed = _members.Sum(member => Math.Max(0, member.Targets.Pending) * member.Position.UnitValue);
        for (var i = 0; i < _members.Length; i++)
        {
            if (stamps[i] is not { } stamp)
            {
                continue;
            }

            var (member, account) = (_members[i], accounts[i] with { SettledCash = accounts[i].SettledCash - committed });
            member.Wanted = equity > 0 ? _settings.Sizer.Target(notionals[i] / equity) : 0;
            if (!_venue.IsLast(stamp))
            {
                // The sizer takes this order's own fee out of the equity, and the notional allows for it already.
                var left = equity - (double)account.FeeRate * Math.Abs(notionals[i] - standings[i].Notional);
                var order = member.Position.Size(left > 0 ? notionals[i] / left : 0, account).Quantity;
                committed += Math.Max(0, order) * account.Price * (1 + account.FeeRate);
                member.Book.Keeper.MarkOrdered(stamp);
                targets[i] = member.Targets.Aim(order, account, OrderRouter.Tag(stamp, member.Aim));
            }
        }

        _dashboard.Plot(_members.Sum(member => Math.Abs(member.Aim)), _members.Sum(member => member.Aim));
        return targets;
    }

    /// <summary>An asset that isn't traded now counts against the cap with the larger of its position before and after its open orders.</summary>
    private AssetStanding Standing(Member member, bool isOpen)
    {
        var exposure = _stop.IsTripped || member.IsRemoved ? 0 : member.Book.Keeper.Controller.Current.Exposure;
        var (held, pending) = (member.Position.Held, member.Targets.Pending);
        if (isOpen && pending == 0)
        {
            member.Position.Reconcile();
        }

        var quantity = isOpen || Math.Abs(held + pending) > Math.Abs(held) ? held + pending : held;
        return new AssetStanding(_settings.Sizer.LongOnly ? Math.Max(0, exposure) : exposure, (double)(quantity * member.Position.UnitValue), isOpen);
    }

    /// <summary>The notional to hold in each asset, after fees at the mean rate that the orders would pay if they were sized without any.</summary>
    private double[] Allocate(AssetStanding[] standings, double equity, out AccountSnapshot[] accounts)
    {
        var notionals = new double[_members.Length];
        accounts = new AccountSnapshot[_members.Length];
        _allocation.Size(standings, equity, 0, notionals);
        double traded = 0, fees = 0;
        foreach (var i in Enumerable.Range(0, _members.Length).Where(i => standings[i].IsOpen))
        {
            var (position, trade) = (_members[i].Position, notionals[i] - standings[i].Notional);
            var account = position.Snapshot() with { Quantity = position.Held + _members[i].Targets.Pending };
            var draft = (decimal)trade / account.Price;
            accounts[i] = Math.Abs(draft) < _members[i].Book.Security.SymbolProperties.LotSize ? account : position.WithFee(account, draft);
            (traded, fees) = (traded + Math.Abs(trade), fees + Math.Abs(trade) * (double)accounts[i].FeeRate);
        }

        _allocation.Size(standings, equity, traded > 0 ? Math.Min(0.1, fees / traded) : 0, notionals);
        return notionals;
    }

    /// <summary>Counts the account's rejections and margin calls. After either, an asset is left alone until its next close.</summary>
    private void CollectOrders()
    {
        while (_lastOrderId < _algorithm.Transactions.LastOrderId)
        {
            if (_algorithm.Transactions.GetOrderTicket(++_lastOrderId) is { } ticket)
            {
                _open.Add(ticket);
                TargetsOf(ticket.Symbol)?.NoteOrder();
            }
        }

        // An order that fails LEAN's own checks leaves no ticket. Only a model that always orders at once shows that by its silence.
        foreach (var member in _members.Where(member => _algorithm.Execution is ImmediateExecutionModel && member.Targets.IsUnsent))
        {
            _rejections++;
            member.Book.Warn("LEAN placed no order for the last target. The next close tries again.");
            member.Targets.Withdraw();
        }

        foreach (var ticket in _open.Where(ticket => ticket.Status.IsClosed()).ToList())
        {
            _open.Remove(ticket);
            var (isRejected, isMarginCall) = (ticket.Status == OrderStatus.Invalid, ticket.Tag == Messages.DefaultMarginCallModel.MarginCallOrderTag);
            _marginCalls += isMarginCall ? 1 : 0;
            if (isRejected)
            {
                _rejections++;
                _algorithm.Error(OrderRouter.DescribeRejection(ticket));
            }

            if (isRejected || isMarginCall)
            {
                TargetsOf(ticket.Symbol)?.Withdraw();
            }
        }
    }

    private TargetKeeper? TargetsOf(Symbol symbol) => Array.Find(_members, member => member.Book.Security.Symbol == symbol)?.Targets;

    private void Show()
    {
        _dashboard.Show("Gross exposure", _members.Sum(member => Math.Abs(member.Position.Exposure)), "0.00%");
        _dashboard.Show("Solver failures", _members.Sum(member => member.Book.Keeper.Controller.SolverFailures));
        _dashboard.Show("Broken bounds", _members.Sum(member => member.Book.Keeper.Controller.BrokenBounds));
        _dashboard.ShowAccount(_members.Sum(member => Math.Abs(member.Position.Exposure - member.Aim)), _rejections, _marginCalls, _stop);
        foreach (var book in _members.Select(member => member.Book))
        {
            _dashboard.Show($"Exposure {book.Security.Symbol.Value}", book.Keeper.Controller.Current.Exposure, "0.00%");
        }
    }

    /// <summary>One asset of the basket.</summary>
    private sealed record Member(AssetBook Book, PositionSizer Position, TargetKeeper Targets)
    {
        /// <summary>Its latest target, as a fraction of the equity at that time. Null until this run has set one.</summary>
        public double? Wanted { get; set; }

        public double Aim => Wanted ?? Position.Exposure;

        public bool IsRemoved { get; set; }

        /// <summary>The last slice that it was given.</summary>
        public Slice? Slice { get; set; }
    }
}

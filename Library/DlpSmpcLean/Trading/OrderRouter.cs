#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Orders;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>An exposure to reach.</summary>
/// <param name="Exposure">The position wanted, as a fraction of equity.</param>
/// <param name="Stamp">The close that it was decided at.</param>
/// <param name="IsForClose">Whether it is to fill in the closing auction.</param>
internal sealed record Goal(double Exposure, DateTime Stamp, bool IsForClose);

/// <summary>
/// Works one security's position toward its goal. Every order is sized from what the account holds at that moment,
/// and none is sent while another is open, so whatever went wrong before is put right and nothing is ordered twice.
/// </summary>
internal sealed class OrderRouter
{
    /// <summary>On-open orders wait until this long before the open: the day's split is known by then, and every brokerage takes them.</summary>
    public static readonly TimeSpan PreOpen = TimeSpan.FromMinutes(30);

    private const int MaxOrdersPerGoal = 4;

    private readonly QCAlgorithm _algorithm;
    private readonly Security _security;
    private readonly OrderSizer _limits;
    private readonly PositionSizer _position;
    private readonly Func<bool> _isPriceSound;
    private readonly Action<DateTime> _beforeLastOrder;
    private readonly List<(OrderTicket Ticket, Goal Goal, bool IsLast)> _sent = new();
    private Goal? _goal;
    private int _ordersForGoal;

    /// <summary>Creates the router.</summary>
    /// <param name="algorithm">The algorithm.</param>
    /// <param name="security">What it trades.</param>
    /// <param name="limits">The user's limits.</param>
    /// <param name="isPriceSound">Asked before every order.</param>
    /// <param name="beforeLastOrder">Told a goal's stamp just before the order that completes it, or when it needs none.</param>
    public OrderRouter(QCAlgorithm algorithm, Security security, OrderSizer limits, Func<bool> isPriceSound, Action<DateTime> beforeLastOrder)
    {
        (_algorithm, _security, _limits, _isPriceSound, _beforeLastOrder) = (algorithm, security, limits, isPriceSound, beforeLastOrder);
        _position = new PositionSizer(algorithm, security, limits);
    }

    public int Rejections { get; private set; }

    /// <summary>The position as a fraction of equity.</summary>
    public double Exposure => _position.Exposure;

    public static string Tag(DateTime stamp, double target) => FormattableString.Invariant($"{IsoTime.Format(stamp)} target {target:R}");

    public static string DescribeRejection(OrderTicket ticket)
    {
        var reason = ticket.OrderEvents.Count > 0 ? ticket.OrderEvents[^1].Message : ticket.SubmitRequest.Response.ErrorMessage;
        return FormattableString.Invariant($"The order for {ticket.Quantity} {ticket.Symbol.Value} was rejected: {reason}");
    }

    /// <summary>Replaces the goal, and cancels the security's open orders. Null means to leave the position alone.</summary>
    public void Aim(Goal? goal)
    {
        (_goal, _ordersForGoal) = (goal, 0);
        var open = _algorithm.Transactions.GetOpenOrderTickets(_security.Symbol).ToList();
        foreach (var ticket in open.Where(ticket => ticket.Status != OrderStatus.CancelPending))
        {
            if (ticket.Cancel() is { IsSuccess: false } refusal)
            {
                _algorithm.Error($"Order {ticket.OrderId} can't be cancelled, and no other is sent while it is open: {refusal.ErrorMessage}");
            }
        }
    }

    /// <summary>Takes stock of the orders sent, and sends the next if its time has come.</summary>
    public void Work()
    {
        do
        {
            Collect();
        }
        while (_goal is { } goal && IsTimeToOrder() && !HasOpenOrder() && _isPriceSound() && _position.UnitValue > 0 && Send(goal));
    }

    /// <summary>Counts rejections, and drops the goal once it is met or hopeless. After a rejection the next bar tries again.</summary>
    public void Collect()
    {
        foreach (var order in _sent.Where(order => IsSettled(order.Ticket)).ToList())
        {
            _sent.Remove(order);
            var ticket = order.Ticket;
            if (ticket.Status == OrderStatus.Invalid)
            {
                Rejections++;
                _algorithm.Error(DescribeRejection(ticket));
            }

            var isUnfinished = ticket.Status == OrderStatus.Filled ? !order.IsLast : ticket.QuantityFilled != 0;
            if (ReferenceEquals(order.Goal, _goal) && (!isUnfinished || _ordersForGoal >= MaxOrdersPerGoal))
            {
                _goal = null;
            }
        }
    }

    /// <summary>LEAN signals OrderClosed only after the fills have reached the portfolio; the status changes earlier, on another thread.</summary>
    private static bool IsSettled(OrderTicket ticket) =>
        ticket.Status == OrderStatus.Invalid || (ticket.Status.IsClosed() && ticket.OrderClosed.WaitOne(0));

    /// <summary>A live order can still fill while it is being cancelled. In a backtest it can't.</summary>
    private bool HasOpenOrder() => _algorithm.LiveMode
        ? _sent.Count > 0 || _algorithm.Transactions.GetOpenOrders(_security.Symbol).Count > 0
        : _algorithm.Transactions.GetOpenOrders(_security.Symbol).Any(order => order.Status != OrderStatus.CancelPending);

    private bool IsTimeToOrder() =>
        _security.Exchange.ExchangeOpen || _security.Exchange.Hours.GetNextMarketOpen(_security.LocalTime, false) - _security.LocalTime <= PreOpen;

    /// <summary>Sends the goal's next order, and tells whether there was one.</summary>
    private bool Send(Goal goal)
    {
        var (quantity, closing) = Size(goal.Exposure);
        if (quantity == 0)
        {
            _beforeLastOrder(goal.Stamp);
            _goal = null;
            return false;
        }

        var (symbol, now) = (_security.Symbol, _algorithm.UtcTime);
        if (_security.Exchange.ExchangeOpen)
        {
            var isForClose = goal.IsForClose &&
                _security.Exchange.Hours.GetNextMarketClose(_security.LocalTime, false) - _security.LocalTime > MarketOnCloseOrder.SubmissionTimeBuffer;
            var isAccepted = isForClose && Accepts(new MarketOnCloseOrder(symbol, quantity, now));
            var isFlip = isForClose && !isAccepted && closing != 0;
            Submit(isAccepted ? OrderType.MarketOnClose : OrderType.Market, isFlip ? closing : quantity, goal, isLast: !isFlip);
            return true;
        }

        if (Accepts(new MarketOnOpenOrder(symbol, quantity, now)))
        {
            Submit(OrderType.MarketOnOpen, quantity, goal, isLast: true);
            return true;
        }

        // Whatever the brokerage won't take for the opening auction follows as a market order just after it.
        if (closing == 0 || !Accepts(new MarketOnOpenOrder(symbol, closing, now)))
        {
            return false;
        }

        Submit(OrderType.MarketOnOpen, closing, goal, isLast: false);
        if (!_algorithm.LiveMode)
        {
            // A backtest learns of that fill only when the first bar ends. A limit order far through the market stands in: LEAN fills it at the open.
            Submit(OrderType.Limit, quantity - closing, goal, isLast: true);
        }

        return true;
    }

    private bool Accepts(Order order) => _algorithm.BrokerageModel.CanSubmitOrder(_security, order, out _);

    private void Submit(OrderType type, decimal quantity, Goal goal, bool isLast)
    {
        if (isLast)
        {
            _beforeLastOrder(goal.Stamp);
        }

        _ordersForGoal++;
        var (symbol, tag) = (_security.Symbol, Tag(goal.Stamp, _limits.Target(goal.Exposure)));
        var ticket = type switch
        {
            OrderType.MarketOnOpen => _algorithm.MarketOnOpenOrder(symbol, quantity, tag: tag),
            OrderType.MarketOnClose => _algorithm.MarketOnCloseOrder(symbol, quantity, tag: tag),
            OrderType.Limit => _algorithm.LimitOrder(symbol, quantity, Math.Round(_security.Price * (quantity > 0 ? 2 : 0.5m), 2), tag: tag),
            _ => _algorithm.MarketOrder(symbol, quantity, tag: tag),
        };
        _sent.Add((ticket, goal, isLast));
    }

    private SizedOrder Size(double exposure)
    {
        _position.Reconcile();
        var account = _position.Snapshot();

        // The fee model is asked about the order without fees, which differs from the final one by the fee's own size.
        var draft = _position.Size(exposure, account).Quantity;
        return draft == 0 ? default : _position.Size(exposure, _position.WithFee(account, draft));
    }
}

using DlpSmpcAlgorithms;
using QuantConnect.Data;
using QuantConnect.Orders;
using QuantConnect.Orders.Fills;
using QuantConnect.Securities;

namespace DlpSmpcLean.Tests;

/// <summary>The shipped algorithm on daily crypto, with trouble by the day of the month on which a bar ends.</summary>
public class TroubledAlgorithm : DlpSmpcAlgorithm
{
    internal const int HalfFilledAndLeftOpen = 5, HalfFilledAndCancelled = 10, Rejected = 15, Late = 20;

    private Slice _delayed;

    public override void Initialize()
    {
        base.Initialize();
        Securities.Values.Single().SetFillModel(new UnreliableFills());
        Schedule.On(DateRules.EveryDay(), TimeRules.At(0, 30), () =>
        {
            if (Time.Day == Late)
            {
                base.OnData(_delayed);
            }
        });
    }

    public override void OnData(Slice slice) => Journal.WriteBar(this, () =>
    {
        _delayed = slice;
        if (Time.Day != Late)
        {
            base.OnData(slice);
        }
    });

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);

    private sealed class UnreliableFills : ImmediateFillModel
    {
        private readonly HashSet<int> _started = [];
        private DateTime _cancelledOn;

        public override OrderEvent MarketFill(Security asset, MarketOrder order)
        {
            var fill = base.MarketFill(asset, order);
            var half = Math.Round(order.Quantity / 2, 8);
            (fill.Status, fill.FillQuantity) = order.Time.Day switch
            {
                HalfFilledAndLeftOpen => (OrderStatus.PartiallyFilled, _started.Add(order.Id) ? half : 0),
                HalfFilledAndCancelled when _started.Add(order.Id) && _cancelledOn != order.Time => (OrderStatus.PartiallyFilled, half),
                Rejected => (OrderStatus.Invalid, 0),
                _ => (fill.Status, fill.FillQuantity),
            };
            if (order.Time.Day == HalfFilledAndCancelled && order.Status == OrderStatus.PartiallyFilled)
            {
                (fill.Status, fill.FillQuantity, _cancelledOn) = (OrderStatus.Canceled, 0, order.Time);
            }

            return fill;
        }
    }
}

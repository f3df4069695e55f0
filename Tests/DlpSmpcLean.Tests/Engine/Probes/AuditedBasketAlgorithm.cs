using DlpSmpcAlgorithms;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcLean.Tests;

/// <summary>The shipped basket algorithm, with its positions and orders written down.</summary>
public class AuditedBasketAlgorithm : DlpSmpcBasketAlgorithm
{
    public override void OnData(Slice slice) => Journal.WritePositions(this);

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);
}

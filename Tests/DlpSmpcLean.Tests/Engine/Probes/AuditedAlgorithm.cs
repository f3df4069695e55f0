using DlpSmpcAlgorithms;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcLean.Tests;

/// <summary>The shipped algorithm, with its bars and orders written down.</summary>
public class AuditedAlgorithm : DlpSmpcAlgorithm
{
    public override void OnData(Slice slice) => Journal.WriteBar(this, () => base.OnData(slice));

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);
}

using DlpSmpcAlgorithms;
using QuantConnect;
using QuantConnect.Brokerages;

namespace DlpSmpcLean.Tests;

/// <summary>The shipped algorithm with a brokerage model set before Initialize, as LEAN sets it for a live Binance cash account.</summary>
public class ConnectedAlgorithm : DlpSmpcAlgorithm
{
    public override void Initialize()
    {
        SetBrokerageModel(BrokerageName.Binance, AccountType.Cash);
        base.Initialize();
    }
}

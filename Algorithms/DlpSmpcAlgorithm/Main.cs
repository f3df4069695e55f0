#nullable enable
using System.Collections.Generic;
using DlpSmpc;
using DlpSmpcLean;
using QuantConnect.Algorithm;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcAlgorithms;

/// <summary>Trades one asset with the Double Linear Policy and stochastic MPC. docs/lean.md lists the parameters.</summary>
public class DlpSmpcAlgorithm : QCAlgorithm
{
    // Your own defaults, such as ["asset"] = "AAPL" and ["asset-type"] = "equity". LEAN's parameters override them.
    // An optimiser sends numbers only, so this is where to choose the asset that it runs on.
    private readonly Dictionary<string, string> _defaults = new();

    private DlpSmpcTrader _trader = null!;

    public override void Initialize() => _trader = new DlpSmpcTrader(this, new ParameterReader(GetParameters(), _defaults), OnDecision);

    public override void OnData(Slice slice) => _trader.Update(slice);

    public override void OnMarginCall(List<SubmitOrderRequest> requests) => _trader.CountMarginCall();

    public override void OnEndOfAlgorithm() => _trader.Finish();

    /// <summary>Called at each close that can be traded, and after a live restart for one that still has to be.</summary>
    private void OnDecision(Decision decision)
    {
        // Each sub-portfolio is its sleeve's share of the capital, and trades the same weight on its own side.
        var longShare = decision.IsRuined ? 0 : (decimal)(decision.Book.LongSleeve / decision.Book.Total);
        var longCapital = longShare * Portfolio.TotalPortfolioValue;
        _trader.Plot(decision, longCapital, Portfolio.TotalPortfolioValue - longCapital);

        // A broker nets the two, so the account holds weight × (long − short).
        _trader.SetHoldings(decision.Exposure);
    }
}

#nullable enable
using System.Collections.Generic;
using DlpSmpcLean;
using QuantConnect.Algorithm;
using QuantConnect.Algorithm.Framework.Execution;

namespace DlpSmpcAlgorithms;

/// <summary>Trades several assets in one account through the Algorithm Framework. docs/lean.md lists the parameters.</summary>
public class DlpSmpcBasketAlgorithm : QCAlgorithm
{
    // Your own defaults, such as ["assets"] = "AAPL,SPY,BTCUSD" and ["asset-type"] = "equity,equity,crypto". LEAN's parameters override them.
    private readonly Dictionary<string, string> _defaults = new();

    private DlpSmpcPortfolioConstructionModel _model = null!;

    public override void Initialize()
    {
        // The model adds the securities and makes its own forecasts, so there is no universe selection or alpha model.
        _model = new DlpSmpcPortfolioConstructionModel(this, new ParameterReader(GetParameters(), _defaults));
        SetPortfolioConstruction(_model);

        // Each order is awaited, so that what a sale frees is there for the purchases after it.
        SetExecution(new ImmediateExecutionModel(asynchronous: false));
    }

    public override void OnEndOfAlgorithm() => _model.Finish();
}

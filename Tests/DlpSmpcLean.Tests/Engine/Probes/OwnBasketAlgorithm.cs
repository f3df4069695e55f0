using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Algorithm.Framework.Alphas;
using QuantConnect.Algorithm.Framework.Risk;
using QuantConnect.Data;
using QuantConnect.Orders;
using QuantConnect.Securities;

namespace DlpSmpcLean.Tests;

/// <summary>
/// A user's framework algorithm, as docs/lean.md has it: its own securities and warm-up, and LEAN's alpha, risk and execution models.
/// SPY's order of 6 March is rejected, it can't be traded at the close of the 12th, and IBM leaves the universe in April.
/// </summary>
public class OwnBasketAlgorithm : QCAlgorithm
{
    internal static readonly DateTime Rejected = new(2014, 3, 6), Halted = new(2014, 3, 12), Removed = new(2014, 4, 1);

    private DlpSmpcPortfolioConstructionModel _model;

    public override void Initialize()
    {
        SetStartDate(2014, 1, 2);
        SetEndDate(2014, 6, 30);
        SetCash(10_000_000);
        SetWarmUp(10, Resolution.Daily);
        var apple = AddEquity("AAPL", Resolution.Daily, dataNormalizationMode: DataNormalizationMode.Raw);
        var (spy, ibm) = (AddEquity("SPY", Resolution.Daily), AddEquity("IBM", Resolution.Daily));
        _model = new DlpSmpcPortfolioConstructionModel(this, new ParameterReader(GetParameters()), apple, spy, ibm);
        SetPortfolioConstruction(_model);
        SetAlpha(new ConstantAlphaModel(InsightType.Price, InsightDirection.Down, TimeSpan.FromDays(1)));
        SetRiskManagement(new MaximumDrawdownPercentPerSecurity(0.05m));

        // No part of the basket. Its bars make slices between the basket's closes.
        AddEquity("BAC", Resolution.Hour);
        spy.SetBuyingPowerModel(new RejectingMargin());
        Schedule.On(DateRules.On(Halted, Halted.AddDays(1)), TimeRules.Noon, () => spy.IsTradable = Time.Date != Halted);
        Schedule.On(DateRules.On(Removed), TimeRules.Noon, () => RemoveSecurity(ibm.Symbol));
    }

    public override void OnData(Slice slice) => Journal.WritePositions(this);

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);

    public override void OnEndOfAlgorithm() => _model.Finish();

    private sealed class RejectingMargin() : SecurityMarginModel(leverage: 2)
    {
        public override HasSufficientBuyingPowerForOrderResult HasSufficientBuyingPowerForOrder(HasSufficientBuyingPowerForOrderParameters parameters) =>
            parameters.Order.Time.Date == Rejected ? parameters.Insufficient("Not today.") : base.HasSufficientBuyingPowerForOrder(parameters);
    }
}

using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Data;

namespace DlpSmpcLean.Tests;

/// <summary>The indicator as docs/lean.md uses it.</summary>
public class IndicatorAlgorithm : QCAlgorithm
{
    private Symbol _apple;
    private DlpSmpcIndicator _policy;

    public override void Initialize()
    {
        SetStartDate(2014, 1, 2);
        SetEndDate(2014, 6, 9);
        _apple = AddEquity("AAPL", Resolution.Daily).Symbol;
        _policy = new DlpSmpcIndicator(SettingsText.Preset("AAPL"), inception: StartDate);
        RegisterIndicator(_apple, _policy, Resolution.Daily);
        WarmUpIndicator(_apple, _policy, Resolution.Daily);
    }

    public override void OnData(Slice slice)
    {
        if (slice.Bars.ContainsKey(_apple))
        {
            SetHoldings(_apple, _policy.Current.Value);
            SetRuntimeStatistic("Exposure", _policy.Current.Value);
        }
    }
}

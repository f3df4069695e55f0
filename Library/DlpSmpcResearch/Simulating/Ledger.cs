namespace DlpSmpcResearch;

/// <summary>An ideal account in one asset: it trades any amount at the close and pays a rate on the notional.</summary>
internal struct Ledger(double capital, double fee)
{
    /// <summary>The account's value. It stays 0 once it gets there.</summary>
    public double Equity { get; private set; } = capital;

    /// <summary>The value of the position, negative when short.</summary>
    public double Notional { get; private set; }

    /// <summary>Trades so that the position is this fraction of the equity left after the fee. Returns the notional traded.</summary>
    public double Rebalance(double exposure)
    {
        var gap = exposure * Equity - Notional;
        var trade = gap / (1 + (gap < 0 ? -fee : fee) * exposure);
        Notional += trade;
        Equity -= fee * Math.Abs(trade);
        return Math.Abs(trade);
    }

    /// <summary>Carries the position over one bar.</summary>
    /// <param name="assetReturn">The asset's simple return.</param>
    /// <param name="drag">The paper's cost, as a fraction of equity.</param>
    public void Mark(double assetReturn, double drag)
    {
        Equity = Math.Max(0, Equity + Notional * assetReturn - drag * Equity);
        Notional = Equity > 0 ? Notional * (1 + assetReturn) : 0;
    }
}

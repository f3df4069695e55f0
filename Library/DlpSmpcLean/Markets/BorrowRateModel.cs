#nullable enable
using System;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>Charges a yearly rate on the value of a short position, by calendar time. LEAN calls it at each bar, at most hourly.</summary>
internal sealed class BorrowRateModel : IMarginInterestRateModel
{
    private readonly decimal _rate;
    private DateTime? _chargedUntil;

    public BorrowRateModel(decimal rate) => _rate = rate;

    public void ApplyMarginInterestRate(MarginInterestRateParameters marginInterestRateParameters)
    {
        var (security, now) = (marginInterestRateParameters.Security, marginInterestRateParameters.Time);
        var years = (decimal)(now - (_chargedUntil ?? now)).TotalDays / 365;
        _chargedUntil = now;
        if (security.Holdings.IsShort)
        {
            security.QuoteCurrency.AddAmount(_rate * years * security.Holdings.Quantity * security.Price * security.SymbolProperties.ContractMultiplier);
        }
    }
}

#nullable enable
using System;
using DlpSmpc;
using QuantConnect.Orders.Fees;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>Charges a rate on the value traded, as the simulator's fee does.</summary>
public sealed class NotionalFeeModel : FeeModel
{
    private readonly decimal _rate;

    /// <summary>Creates the model.</summary>
    /// <param name="rate">From 0 to 0.1; 0.001 is 0.1%.</param>
    public NotionalFeeModel(decimal rate) => _rate = rate is >= 0 and <= 0.1m
        ? rate
        : throw new InvalidInputException(FormattableString.Invariant($"fee must be from 0 to 0.1, but is {rate}."));

    /// <inheritdoc />
    public override OrderFee GetOrderFee(OrderFeeParameters parameters)
    {
        var security = parameters.Security;
        var value = parameters.Order.AbsoluteQuantity * security.Price * security.SymbolProperties.ContractMultiplier;
        return new OrderFee(new CashAmount(_rate * value, security.QuoteCurrency.Symbol));
    }
}

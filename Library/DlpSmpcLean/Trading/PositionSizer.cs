#nullable enable
using System;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Brokerages;
using QuantConnect.Orders;
using QuantConnect.Orders.Fees;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>One security's position, limits and fees, read from LEAN in the terms that <see cref="OrderSizer"/> takes.</summary>
internal sealed class PositionSizer
{
    private readonly QCAlgorithm _algorithm;
    private readonly Security _security;
    private readonly OrderSizer _limits;

    public PositionSizer(QCAlgorithm algorithm, Security security, OrderSizer limits) => (_algorithm, _security, _limits) = (algorithm, security, limits);

    /// <summary>A coin's balance is the truth: LEAN's holdings miss some fees taken in the coin, and may be empty after a live restart.</summary>
    public decimal Held => Coin?.Amount ?? _security.Holdings.Quantity;

    /// <summary>The value of one unit, in the account's money.</summary>
    public decimal UnitValue => _security.Price * _security.SymbolProperties.ContractMultiplier * _security.QuoteCurrency.ConversionRate;

    /// <summary>The position as a fraction of equity.</summary>
    public double Exposure => _algorithm.Portfolio.TotalPortfolioValue is var equity and > 0 ? (double)(Held * UnitValue / equity) : 0;

    private Cash? Coin => _security.Type == SecurityType.Crypto ? ((IBaseCurrencySymbol)_security).BaseCurrency : null;

    /// <summary>The order that reaches an exposure, within the user's limits and the security's lot and minimum.</summary>
    public SizedOrder Size(double exposure, AccountSnapshot account)
    {
        // Binance's minimum is a value, to be exceeded at the bid or the ask; the others' is a quantity.
        var minimum = _security.SymbolProperties.MinimumOrderSize ?? 0;
        var isValue = _algorithm.BrokerageModel is BinanceBrokerageModel;

        // The user's minimum saves fees, and must not keep open a position that is to be closed.
        var usersMinimum = _limits.Target(exposure) == 0 ? 0 : _limits.MinValue;
        var sizer = _limits with
        {
            LotSize = _security.SymbolProperties.LotSize,
            MinQuantity = isValue ? 0 : minimum,
            MinValue = Math.Max(usersMinimum, isValue ? 1.05m * minimum * _security.QuoteCurrency.ConversionRate : 0),
        };
        return sizer.Size(exposure, account);
    }

    /// <summary>Sets LEAN's holdings, from which it works out margin, to what is held. No order may be open.</summary>
    public void Reconcile()
    {
        if (Held != _security.Holdings.Quantity)
        {
            _security.Holdings.SetHoldings(_security.Holdings.Invested ? _security.Holdings.AveragePrice : _security.Price, Held);
        }
    }

    /// <summary>The account as it is now, with no fee.</summary>
    public AccountSnapshot Snapshot()
    {
        var canBorrow = _algorithm.BrokerageModel.AccountType == AccountType.Margin && _security.Leverage > 1;
        return new AccountSnapshot
        {
            Equity = _algorithm.Portfolio.TotalPortfolioValue,
            Quantity = Held,
            Price = UnitValue,
            SettledCash = canBorrow ? null : _security.QuoteCurrency.ValueInAccountCurrency,
        };
    }

    /// <summary>The account with the fee rate that an order for this quantity, which isn't 0, would pay.</summary>
    public AccountSnapshot WithFee(AccountSnapshot account, decimal quantity)
    {
        var order = new MarketOrder(_security.Symbol, quantity, _algorithm.UtcTime, properties: _algorithm.DefaultOrderProperties);
        var fee = _security.FeeModel.GetOrderFee(new OrderFeeParameters(_security, order)).Value;
        var isInCoin = fee.Currency == Coin?.Symbol;
        var units = isInCoin || fee.Amount == 0 ? fee.Amount : _algorithm.Portfolio.CashBook.ConvertToAccountCurrency(fee).Amount / UnitValue;
        return account with { FeeRate = Math.Clamp(units / Math.Abs(quantity), 0, 0.25m), IsFeeInAsset = isInCoin };
    }
}

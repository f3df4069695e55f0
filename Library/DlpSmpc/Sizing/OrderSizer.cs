#nullable enable
using System;
using static DlpSmpc.InvalidInputException;

namespace DlpSmpc;

/// <summary>Turns an exposure into the order that a broker will take. The defaults trade whole units, with no other limit.</summary>
public sealed record OrderSizer
{
    /// <summary>Every order is a multiple of this quantity.</summary>
    public decimal LotSize { get; init; } = 1;

    /// <summary>The smallest quantity that may be ordered.</summary>
    public decimal MinQuantity { get; init; }

    /// <summary>The smallest value that may be ordered, in the account's money.</summary>
    public decimal MinValue { get; init; }

    /// <summary>A position within this fraction of equity of its target is left alone, unless the target is 0.</summary>
    public double Band { get; init; }

    /// <summary>The fraction of equity that is never committed, so that a price that moves before the fill can still be paid.</summary>
    public double CashBuffer { get; init; }

    /// <summary>The largest position either way, as a fraction of equity.</summary>
    public double MaxExposure { get; init; } = 1;

    /// <summary>Whether a short exposure is held as no position.</summary>
    public bool LongOnly { get; init; }

    private double Cap => Math.Min(MaxExposure, 1 - CashBuffer);

    /// <summary>Throws <see cref="InvalidInputException"/>, naming the parameter, if any limit is out of range.</summary>
    public void Validate()
    {
        Require(LotSize > 0, "The lot size", "above 0", (double)LotSize);
        Require(MinQuantity >= 0, "The minimum quantity", "at least 0", (double)MinQuantity);
        Require(MinValue >= 0, "min-order", "at least 0", (double)MinValue);
        Require(Band is >= 0 and < 1, "band", "at least 0 and below 1", Band);
        Require(CashBuffer is >= 0 and < 1, "cash-buffer", "at least 0 and below 1", CashBuffer);
        Require(MaxExposure is >= 0 and <= 1, "max-exposure", "from 0 to 1", MaxExposure);
    }

    /// <summary>The exposure that the account aims for when the controller asks for this one.</summary>
    public double Target(double exposure)
    {
        Require(double.IsFinite(exposure), "An exposure", "finite", exposure);
        return Math.Clamp(exposure, LongOnly ? 0 : -Cap, Cap) + 0;
    }

    /// <summary>
    /// The order that leaves the position at its <see cref="Target"/>, as a fraction of the equity that remains after the fee.
    /// It stops short by less than a lot, or goes less than a lot further where stopping short would break the cap or leave an unwanted short.
    /// </summary>
    public SizedOrder Size(double exposure, AccountSnapshot account)
    {
        Validate();
        Require(account.Price > 0, "A price", "above 0", (double)account.Price);
        Require(account.FeeRate is >= 0 and < 0.5m, "A fee rate", "at least 0 and below 0.5", (double)account.FeeRate);
        var (equity, held, price) = (account.Equity, account.Quantity, account.Price);
        var target = equity > 0 ? (decimal)Target(exposure) : 0;
        var gap = target * equity / price - held;
        if (gap == 0 || (target != 0 && Math.Abs(gap) * price <= (decimal)Band * equity))
        {
            return default;
        }

        // Each unit ordered moves the position by `received` units, and the target by what its fee takes out of equity.
        var side = Math.Sign(gap);
        var received = account.IsFeeInAsset ? 1 - side * account.FeeRate : 1;
        var quantity = WholeLots(gap / (received + side * account.FeeRate * target));
        var after = held + quantity * received;
        var most = (decimal)Cap * Math.Max(0, equity - account.FeeRate * Math.Abs(quantity) * price) / price;
        if (side > 0 ? after < (target < 0 ? -most : 0) : after > most && after >= LotSize * received)
        {
            quantity += side * LotSize;
        }

        if (side > 0 && account.SettledCash is { } cash)
        {
            var affordable = Math.Max(0, cash - (decimal)CashBuffer * equity) / (price * (account.IsFeeInAsset ? 1 : 1 + account.FeeRate));
            quantity = Math.Min(quantity, WholeLots(affordable));
        }

        if (!IsLargeEnough(quantity, price))
        {
            return default;
        }

        var closing = held * side < 0 ? WholeLots(-held / received) : 0;
        var isFlip = Math.Abs(quantity) > Math.Abs(closing) && IsLargeEnough(closing, price) && IsLargeEnough(quantity - closing, price);
        return new SizedOrder(quantity, isFlip ? closing : 0);
    }

    private bool IsLargeEnough(decimal quantity, decimal price) =>
        quantity != 0 && Math.Abs(quantity) >= MinQuantity && Math.Abs(quantity) * price >= MinValue;

    private decimal WholeLots(decimal quantity) => quantity - quantity % LotSize;
}

/// <summary>An account and one of its assets, just before an order.</summary>
public readonly record struct AccountSnapshot
{
    /// <summary>The account's value.</summary>
    public decimal Equity { get; init; }

    /// <summary>The units held, negative when short.</summary>
    public decimal Quantity { get; init; }

    /// <summary>The value of one unit, in the account's money.</summary>
    public decimal Price { get; init; }

    /// <summary>The fee as a fraction of the order's value.</summary>
    public decimal FeeRate { get; init; }

    /// <summary>Whether the fee is taken in the asset rather than in money.</summary>
    public bool IsFeeInAsset { get; init; }

    /// <summary>The money that a purchase may spend, or null for an account that can borrow.</summary>
    public decimal? SettledCash { get; init; }
}

/// <summary>An order.</summary>
/// <param name="Quantity">The units to buy, negative to sell, or 0 for no order.</param>
/// <param name="Closing">If the order flips the position and can be sent as two, the part that closes the old one. Otherwise 0.</param>
public readonly record struct SizedOrder(decimal Quantity, decimal Closing);

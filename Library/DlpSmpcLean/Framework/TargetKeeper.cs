#nullable enable
using System;
using DlpSmpc;
using QuantConnect.Algorithm;
using QuantConnect.Algorithm.Framework.Portfolio;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>
/// Gives the execution model one security's targets, and takes them back. An execution model chases a quantity at every slice until it is held,
/// even through a rejection or a split. All that stops it is another target: the position that there is, open orders included.
/// </summary>
internal sealed class TargetKeeper
{
    /// <summary>A fee in the coin leaves the holdings off their target by less than this part of the order.</summary>
    private const decimal Dust = 0.01m;

    private readonly QCAlgorithm _algorithm;
    private readonly Security _security;

    /// <summary>The target that the execution model may still be working on, and the change of position that it asked for.</summary>
    private IPortfolioTarget? _target;
    private decimal _change;
    private bool _isWithdrawn, _hasOrder;

    public TargetKeeper(QCAlgorithm algorithm, Security security) => (_algorithm, _security) = (algorithm, security);

    /// <summary>The quantity that open orders will add.</summary>
    public decimal Pending => _algorithm.Transactions.GetProjectedHoldings(_security).OpenOrdersQuantity;

    /// <summary>Whether the target stands and needs an order, and there has been none.</summary>
    public bool IsUnsent => IsOurs && _change != 0 && !_hasOrder && !_isWithdrawn;

    /// <summary>Whether there is a target that no risk model has overridden.</summary>
    private bool IsOurs => _target is not null && ReferenceEquals(_target, _security.Holdings.Target);

    private decimal Projected => _algorithm.Transactions.GetProjectedHoldings(_security).ProjectedQuantity;

    /// <summary>The target at which the execution model sends this order.</summary>
    public IPortfolioTarget Aim(decimal order, AccountSnapshot account, string tag)
    {
        // LEAN's execution models add a fee in the coin to a purchase, and the order allows for it already.
        var lot = _security.SymbolProperties.LotSize;
        _change = order > 0 && account.IsFeeInAsset ? Math.Ceiling(order / (1 + account.FeeRate) / lot) * lot : order;
        _isWithdrawn = _hasOrder = false;
        return _target = new PortfolioTarget(_security.Symbol, Projected + _change, tag);
    }

    /// <summary>A target of no position.</summary>
    public IPortfolioTarget Close(string tag) => Aim(-Projected, default, tag);

    /// <summary>Stops the execution model from working on the target any further.</summary>
    public void Withdraw() => _isWithdrawn = _target is not null;

    public void NoteOrder() => _hasOrder = true;

    /// <summary>After a split any quantity but 0 is in the wrong units, whichever model asked for it.</summary>
    public void NoteSplit()
    {
        if (_security.Holdings.Target is { Quantity: not 0 } target)
        {
            (_target, _isWithdrawn) = (target, true);
        }
    }

    /// <summary>Call it at every slice that brings no new target. Returns one that leaves the position alone, if the last has to be taken back.</summary>
    public IPortfolioTarget? Review()
    {
        // A risk model's target isn't ours to take back.
        if (_target is not { } target || !IsOurs)
        {
            return _target = null;
        }

        var account = _algorithm.Transactions.GetProjectedHoldings(_security);
        var (left, isSettled) = (target.Quantity - account.ProjectedQuantity, account.OpenOrdersQuantity == 0);
        var isMet = Math.Abs(left) < _security.SymbolProperties.LotSize;
        var isDust = isSettled && left * Math.Sign(_change) < Dust * Math.Abs(_change);
        var replacement = !isMet && (_isWithdrawn || isDust) ? new PortfolioTarget(_security.Symbol, account.ProjectedQuantity, target.Tag) : null;
        _target = isSettled && (isMet || replacement is not null) ? null : replacement ?? target;
        return replacement;
    }
}

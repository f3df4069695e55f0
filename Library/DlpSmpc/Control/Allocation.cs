#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using static DlpSmpc.InvalidInputException;

namespace DlpSmpc;

/// <summary>One asset of an account, at a time when some of the account's assets can be traded.</summary>
/// <param name="Exposure">Its controller's latest exposure.</param>
/// <param name="Notional">The value of the position now held, negative when short.</param>
/// <param name="IsOpen">Whether it can be traded now.</param>
public readonly record struct AssetStanding(double Exposure, double Notional, bool IsOpen);

/// <summary>Shares one account among several assets, each with its own book. Not in the paper.</summary>
public sealed class Allocation
{
    /// <summary>The most assets accepted.</summary>
    public const int MaxAssets = 100;

    private readonly double[] _shares;

    /// <summary>Creates an allocation.</summary>
    /// <param name="shares">Each asset's fraction of the equity. What they leave of 1 stays in cash.</param>
    /// <param name="maxGross">The cap on the sum of the positions' sizes, as a fraction of equity.</param>
    public Allocation(IEnumerable<double> shares, double maxGross = 1)
    {
        _shares = shares.ToArray();
        Require(_shares.Length is >= 1 and <= MaxAssets, "The number of assets", "from 1 to 100", _shares.Length);
        foreach (var share in _shares)
        {
            Require(share is > 0 and <= 1, "Each of shares", "above 0 and at most 1", share);
        }

        Require(_shares.Sum() <= 1 + 1e-9, "The sum of shares", "at most 1", _shares.Sum());
        Require(maxGross is > 0 and <= 1, "max-gross", "above 0 and at most 1", maxGross);
        MaxGross = maxGross;
    }

    /// <summary>Each asset's fraction of the equity.</summary>
    public IReadOnlyList<double> Shares => _shares;

    /// <summary>The cap on the sum of the positions' sizes, as a fraction of equity.</summary>
    public double MaxGross { get; }

    /// <summary>Reads shares such as "0.5,0.3,0.2", one for each asset. Null gives equal shares.</summary>
    public static Allocation Parse(int assets, string? shares, double maxGross = 1)
    {
        var values = shares?.Split(',').Select(text => SettingsText.ParseNumber("Each of shares", text)).ToArray()
            ?? Enumerable.Repeat(1.0 / assets, assets).ToArray();
        Require(values.Length == assets, "The number of shares", FormattableString.Invariant($"{assets}, one for each asset"), values.Length);
        return new Allocation(values, maxGross);
    }

    /// <summary>
    /// Writes the notional to hold in each asset. An open asset gets share × exposure of the equity left after fees;
    /// a closed one keeps what it has. Past the cap all shrink in proportion, and the open ones shrink further if
    /// the closed ones hold more than their part.
    /// </summary>
    /// <param name="assets">The assets, in the order of <see cref="Shares"/>.</param>
    /// <param name="equity">The account's value before trading.</param>
    /// <param name="fee">The rate on notional traded, from 0 to 0.1.</param>
    /// <param name="targets">Receives one notional for each asset.</param>
    public void Size(ReadOnlySpan<AssetStanding> assets, double equity, double fee, Span<double> targets)
    {
        Require(assets.Length == _shares.Length && targets.Length == _shares.Length, "The number of assets", "the number of shares", assets.Length);
        Require(equity is >= 0 and <= double.MaxValue, "The equity", "finite and at least 0", equity);
        Require(fee is >= 0 and <= 0.1, "fee", "from 0 to 0.1", fee);
        double wanted = 0, wantedOpen = 0, heldClosed = 0;
        for (var i = 0; i < assets.Length; i++)
        {
            Require(assets[i].Exposure is >= -1 and <= 1, "An exposure", "from -1 to 1", assets[i].Exposure);
            Require(double.IsFinite(assets[i].Notional), "A notional", "finite", assets[i].Notional);
            var size = _shares[i] * Math.Abs(assets[i].Exposure);
            wanted += size;
            wantedOpen += assets[i].IsOpen ? size : 0;
            heldClosed += assets[i].IsOpen ? 0 : Math.Abs(assets[i].Notional);
        }

        // The fees depend on the targets and the targets on the fees. Each pass shrinks the error by the fee rate.
        var left = equity;
        for (var pass = 0; pass < 20; pass++)
        {
            var room = Math.Max(0, MaxGross * left - heldClosed);
            var funding = wantedOpen > 0 ? Math.Min(left * Math.Min(1, MaxGross / wanted), room / wantedOpen) : 0;
            var traded = 0.0;
            for (var i = 0; i < assets.Length; i++)
            {
                targets[i] = assets[i].IsOpen ? funding * _shares[i] * assets[i].Exposure : assets[i].Notional;
                traded += Math.Abs(targets[i] - assets[i].Notional);
            }

            var next = Math.Max(0, equity - fee * traded);
            if (next == left)
            {
                break;
            }

            left = next;
        }
    }
}

#nullable enable
using System;

namespace DlpSmpc;

/// <summary>The model's two sleeves, in model money. Both are finite and never negative.</summary>
public readonly record struct Book
{
    /// <summary>The total at which every book opens, whatever the real capital. Risk aversion is per unit of it.</summary>
    public const double OpeningValue = 100;

    /// <summary>Creates a book from its sleeves.</summary>
    public Book(double longSleeve, double shortSleeve)
    {
        InvalidInputException.Require(longSleeve is >= 0 and <= double.MaxValue, "The long sleeve", "finite and at least 0", longSleeve);
        InvalidInputException.Require(shortSleeve is >= 0 and <= double.MaxValue, "The short sleeve", "finite and at least 0", shortSleeve);
        LongSleeve = longSleeve;
        ShortSleeve = shortSleeve;
    }

    /// <summary>The value that trades long (V_L).</summary>
    public double LongSleeve { get; }

    /// <summary>The value that trades short (V_S).</summary>
    public double ShortSleeve { get; }

    /// <summary>Both sleeves together (V).</summary>
    public double Total => LongSleeve + ShortSleeve;

    /// <summary>Long less short: the net position at a weight of 1.</summary>
    internal double Imbalance => LongSleeve - ShortSleeve;

    internal static Book Split(double total, double longShare) => new(longShare * total, (1 - longShare) * total);

    /// <summary>
    /// One bar of the paper's recursion: each sleeve grows by 1 ± weight·return − drag.
    /// A sleeve that would fall below 0 becomes 0 and the other bears the deficit.
    /// </summary>
    /// <param name="weight">The weight held over the bar.</param>
    /// <param name="assetReturn">The asset's simple return.</param>
    /// <param name="drag">The paper's cost, ε·|Δw|.</param>
    /// <param name="total">The new total, negative if the loss exceeded the book.</param>
    /// <param name="boundBroken">Whether a sleeve fell below 0.</param>
    internal Book Advance(double weight, double assetReturn, double drag, out double total, out bool boundBroken)
    {
        var longSleeve = LongSleeve * (1 + weight * assetReturn - drag);
        var shortSleeve = ShortSleeve * (1 - weight * assetReturn - drag);
        total = longSleeve + shortSleeve;
        boundBroken = longSleeve < 0 || shortSleeve < 0;
        if (!boundBroken)
        {
            // Adding 0 turns the −0 of an empty sleeve into 0.
            return new Book(longSleeve + 0, shortSleeve + 0);
        }

        var left = Math.Max(total, 0);
        return longSleeve < 0 ? new Book(0, left) : new Book(left, 0);
    }
}

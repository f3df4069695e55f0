using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace DlpSmpcResearch;

/// <summary>Two measures of how much of a search's winner is luck. Sharpe ratios here are per bar.</summary>
internal static class Overfitting
{
    /// <summary>The best Sharpe ratio to expect of independent trials with no skill, whose ratios have this variance (SR₀).</summary>
    public static double LuckySharpe(int trials, double variance) => trials < 2
        ? 0
        : -Math.Sqrt(variance) * ((1 - Constants.EulerMascheroni) * Normal.InvCDF(0, 1, 1.0 / trials)
            + Constants.EulerMascheroni * Normal.InvCDF(0, 1, 1 / (trials * Math.E)));

    /// <summary>SR₀ for the candidates of a search, each counted as a trial.</summary>
    public static double LuckySharpe(BlockSums blocks)
    {
        var sharpes = blocks.Score(TuneCriterion.SharpePerBar, blocks.All, blocks.NewRow()).ToArray();
        return LuckySharpe(sharpes.Length, MathNet.Numerics.Statistics.ArrayStatistics.Variance(sharpes));
    }

    /// <summary>
    /// Bailey and López de Prado's deflated Sharpe ratio: the confidence that the true ratio is above <paramref name="luckySharpe"/>.
    /// The kurtosis is 3 for normal returns. Null where the ratio's standard error is undefined.
    /// </summary>
    public static double? DeflatedSharpe(double sharpe, double luckySharpe, int bars, double skewness, double kurtosis)
    {
        var spread = 1 - skewness * sharpe + (kurtosis - 1) / 4 * sharpe * sharpe;
        return spread > 0 ? Normal.CDF(0, 1, (sharpe - luckySharpe) * Math.Sqrt((bars - 1) / spread)) : null;
    }

    /// <summary>The deflated Sharpe ratio of these returns, or null if they don't vary.</summary>
    public static double? DeflatedSharpe(ReadOnlySpan<double> returns, double luckySharpe)
    {
        double sum = 0, second = 0, third = 0, fourth = 0;
        foreach (var value in returns)
        {
            sum += value;
        }

        var (mean, bars) = (sum / returns.Length, returns.Length);
        foreach (var value in returns)
        {
            var square = (value - mean) * (value - mean);
            (second, third, fourth) = (second + square, third + square * (value - mean), fourth + square * square);
        }

        var (deviation, variance) = (Math.Sqrt(second / (bars - 1)), second / bars);
        return deviation > 1e-14
            ? DeflatedSharpe(mean / deviation, luckySharpe, bars, third / bars / Math.Pow(variance, 1.5), fourth / bars / (variance * variance))
            : null;
    }

    /// <summary>
    /// The probability of backtest overfitting, by combinatorially symmetric cross-validation: over all ways to take half of the
    /// blocks, the share in which their best candidate is no better than the median on the other half.
    /// Null for a single candidate, or for fewer than two bars in a block.
    /// </summary>
    public static double? Probability(BlockSums blocks, TuneCriterion criterion, int threads = 1, CancellationToken cancellation = default)
    {
        if (blocks.Candidates < 2 || blocks.Edges[^1] - blocks.Edges[0] < 2 * blocks.Count)
        {
            return null;
        }

        // Each set without the last block stands for itself and for its complement.
        int[] halves = [.. Enumerable.Range(0, 1 << (blocks.Count - 1)).Where(set => 2 * int.PopCount(set) == blocks.Count)];
        var overfit = 0;
        Workers.ForEach(halves.Chunk((halves.Length + threads - 1) / threads), threads, share =>
        {
            double[] oneRow = blocks.NewRow(), otherRow = blocks.NewRow();
            foreach (var half in share)
            {
                cancellation.ThrowIfCancellationRequested();
                var one = blocks.Score(criterion, half, oneRow);
                var other = blocks.Score(criterion, blocks.All ^ half, otherRow);
                Interlocked.Add(ref overfit, (Disappoints(one, other) ? 1 : 0) + (Disappoints(other, one) ? 1 : 0));
            }
        }, cancellation);
        return overfit / (2.0 * halves.Length);
    }

    /// <summary>The position of the first highest score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Best(ReadOnlySpan<double> scores)
    {
        var (best, highest) = (0, double.NegativeInfinity);
        for (var i = 0; i < scores.Length; i++)
        {
            if (scores[i] > highest)
            {
                (best, highest) = (i, scores[i]);
            }
        }

        return best;
    }

    /// <summary>
    /// Whether the logit of the winner's relative rank is at most 0. With ties at their middle rank, that holds when the
    /// candidates that it beats are no more than those that beat it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Disappoints(ReadOnlySpan<double> inSample, ReadOnlySpan<double> outOfSample)
    {
        var winner = outOfSample[Best(inSample)];
        var leads = Vector<long>.Zero;
        for (; outOfSample.Length >= Vector<double>.Count; outOfSample = outOfSample[Vector<double>.Count..])
        {
            // A comparison that holds gives −1.
            var others = new Vector<double>(outOfSample);
            leads += Vector.GreaterThan(others, new Vector<double>(winner)) - Vector.LessThan(others, new Vector<double>(winner));
        }

        var lead = Vector.Sum(leads);
        foreach (var other in outOfSample)
        {
            lead += winner.CompareTo(other);
        }

        return lead <= 0;
    }
}

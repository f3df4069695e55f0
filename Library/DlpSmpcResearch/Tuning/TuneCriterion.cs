using System.Numerics;
using System.Runtime.CompilerServices;

namespace DlpSmpcResearch;

/// <summary>What a run is scored by.</summary>
internal enum TuneMeasure
{
    /// <summary>The annualised mean return less the risk weight times the annualised variance.</summary>
    MeanVariance,

    /// <summary>The annualised Sharpe ratio, or 0 where the returns don't vary.</summary>
    Sharpe,
}

/// <summary>Scores an account's per-bar returns from their count, their sum and the sum of their squares.</summary>
internal readonly record struct TuneCriterion(TuneMeasure Measure, double RiskWeight, double BarsPerYear)
{
    /// <summary>The Sharpe ratio per bar, not annualised.</summary>
    public static TuneCriterion SharpePerBar { get; } = new(TuneMeasure.Sharpe, 0, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Score(double sum, double squares, int count) => Score(new Vector<double>(sum), new Vector<double>(squares), count)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Score(Vector<double> sum, Vector<double> squares, int count)
    {
        var mean = sum / count;
        var variance = (squares - sum * mean) / (count - 1);
        if (Measure == TuneMeasure.MeanVariance)
        {
            return BarsPerYear * (mean - RiskWeight * variance);
        }

        // Rounding alone leaves this much variance: in the returns themselves, and in the subtraction above.
        var noise = new Vector<double>(1e-28) + 1e-12 * mean * mean;
        return Vector.ConditionalSelect(Vector.GreaterThan(variance, noise), mean / Vector.SquareRoot(variance / BarsPerYear), Vector<double>.Zero);
    }
}

#nullable enable
using System;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace DlpSmpc;

/// <summary>
/// The gain as a function of two weights x and y that share a forecast, with all others fixed. It is exactly
/// quadratic in their sum s and product p: constant + bySum·s + byProduct·p − (ss·s² + 2·sp·s·p + pp·p²).
/// </summary>
internal readonly struct PairObjective
{
    private readonly double _constant, _bySum, _byProduct, _ss, _sp, _pp;

    /// <summary>Builds it from the moments after all the other steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PairObjective(in BookMoments rest, Forecast forecast, double riskAversion)
    {
        double mean = forecast.Mean, variance = forecast.Variance;
        var meanSquared = mean * mean;
        var second = meanSquared + variance;
        var noise = riskAversion * variance * (rest.DifferenceVariance + rest.Difference * rest.Difference);
        _constant = rest.Score(riskAversion).Gain;
        _bySum = mean * (rest.Difference - 2 * riskAversion * rest.Covariance);
        _byProduct = meanSquared * (rest.Sum - 2 * riskAversion * rest.SumVariance) + 2 * noise;
        _ss = noise + riskAversion * meanSquared * rest.DifferenceVariance;
        _sp = riskAversion * mean * (second * rest.Covariance + variance * rest.Difference * rest.Sum);
        _pp = riskAversion * (second * second * rest.SumVariance + rest.Sum * rest.Sum * variance * (second + meanSquared));
    }

    public double Gain(double x, double y)
    {
        double s = x + y, p = x * y;
        return _constant + s * (_bySum - _ss * s) + p * (_byProduct - 2 * _sp * s - _pp * p);
    }

    /// <summary>∂J/∂x.</summary>
    public double Slope(double x, double y) => SlopeAtZero(y) + x * Curvature(y);

    /// <summary>∂²J/∂x², which is never positive and doesn't depend on x.</summary>
    public double Curvature(double y) => -2 * (_ss + y * (2 * _sp + _pp * y));

    /// <summary>∂²J/∂x∂y.</summary>
    public double Interaction(double x, double y) => _byProduct - 2 * _ss - 4 * (_sp * (x + y) + _pp * x * y);

    /// <summary>The best x in [0, cap] for this y.</summary>
    public double BestReply(double y, double cap)
    {
        double slope = SlopeAtZero(y), curvature = Curvature(y);
        return slope <= 0 ? 0 : slope + cap * curvature >= 0 ? cap : -slope / curvature;
    }

    /// <summary>The larger weight where J is stationary in both s and p, or NaN if no real weights are.</summary>
    public double LargerStationaryWeight()
    {
        var determinant = 2 * (_ss * _pp - _sp * _sp);
        var s = (_bySum * _pp - _byProduct * _sp) / determinant;
        var p = (_byProduct * _ss - _bySum * _sp) / determinant;
        return (s + Math.Sqrt(s * s - 4 * p)) / 2;
    }

    private double SlopeAtZero(double y) => _bySum + y * (_byProduct - 2 * _ss - 2 * _sp * y);

    /// <summary>The moments after holding one weight for some steps, by repeated squaring in O(log steps).</summary>
    /// <remarks>
    /// The steps map (sum, difference) to (c·sum + s·difference, s·sum + c·difference) for a random pair (c, s).
    /// Only that pair's moments are squared, and no term cancels another while they are.
    /// </remarks>
    public static BookMoments Hold(in BookMoments start, Forecast forecast, double weight, int steps)
    {
        if (steps == 0)
        {
            return start;
        }

        var drift = weight * forecast.Mean;
        var noise = weight * weight * forecast.Variance;
        var square = drift * drift + noise;

        // E[c] − 1, E[s], var(c), var(s) and cov(c, s) after one step.
        double growth = 0, s = drift, cc = 0, ss = noise, cs = 0;
        for (var bit = BitOperations.Log2((uint)steps) - 1; bit >= 0; bit--)
        {
            var c = 1 + growth;
            double c2 = c * c, s2 = s * s, both = c * s;
            var shared = 2 * cs * (cs + 2 * both);
            (growth, s, cc, ss, cs) = (
                growth * (1 + c) + s2,
                2 * both,
                cc * (cc + 2 * c2) + ss * (ss + 2 * s2) + shared,
                2 * (cc * (ss + s2) + ss * c2) + shared,
                2 * ((cc + ss) * (cs + both) + (c2 + s2) * cs));
            if ((steps >> bit & 1) != 0)
            {
                c = 1 + growth;
                (growth, s, cc, ss, cs) = (
                    growth + drift * s,
                    s + drift * c,
                    cc + 2 * drift * cs + square * ss + noise * s * s,
                    ss + 2 * drift * cs + square * cc + noise * c * c,
                    (1 + square) * cs + drift * (cc + ss) + noise * c * s);
            }
        }

        return start.Map(growth, s, cc, ss, cs);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using DlpSmpc;
using static System.Numerics.Vector;
using Reals = System.Numerics.Vector<double>;

namespace DlpSmpcResearch;

/// <summary>What each lane's objective takes besides the book: one forecast for every step, and γ.</summary>
internal struct VectorOutlook
{
    public Reals Mean, Variance, RiskAversion;
}

/// <summary><see cref="BookMoments"/> in each lane.</summary>
internal struct VectorMoments
{
    public Reals Sum, Difference, SumVariance, DifferenceVariance, Covariance, ExpectedGain;

    /// <summary>Becomes the moments of a known book.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Open(Reals total, Reals imbalance)
    {
        (Sum, Difference) = (total, imbalance);
        SumVariance = DifferenceVariance = Covariance = ExpectedGain = Reals.Zero;
    }

    /// <summary>Becomes the moments of a known book after one step at a weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Open(Reals total, Reals imbalance, in VectorOutlook outlook, Reals weight)
    {
        var drift = weight * outlook.Mean;
        var noise = weight * weight * outlook.Variance;
        SumVariance = noise * imbalance * imbalance;
        DifferenceVariance = noise * total * total;
        Covariance = noise * total * imbalance;
        ExpectedGain = drift * imbalance;
        Sum = total + ExpectedGain;
        Difference = imbalance + drift * total;
    }
}

/// <summary>
/// <see cref="PairObjective"/> in each lane, rounding as it does. x + x stands for 2·x, which is the same number, to spare the
/// multipliers.
/// </summary>
internal struct VectorPair
{
    private Reals _constant, _bySum, _byProduct, _ss, _sp, _pp;

    /// <summary>Becomes the objective of the last two weights, after holding a level for some steps from the given moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void After(in VectorMoments start, in VectorOutlook outlook, in Reals level, int steps)
    {
        var drift = level * outlook.Mean;
        var noise = level * level * outlook.Variance;
        var square = drift * drift + noise;
        Reals growth = Reals.Zero, s = steps > 0 ? drift : Reals.Zero, cc = Reals.Zero, ss = steps > 0 ? noise : Reals.Zero, cs = Reals.Zero, c;
        for (var bit = BitOperations.Log2((uint)steps) - 1; bit >= 0; bit--)
        {
            c = Reals.One + growth;
            Reals c2 = c * c, s2 = s * s, both = c * s;
            growth = growth * (Reals.One + c) + s2;
            s = both + both;
            var shared = (cs + cs) * (cs + s);
            var halfCs = (cc + ss) * (cs + both) + (c2 + s2) * cs;
            var halfSs = cc * (ss + s2) + ss * c2;
            cc = cc * (cc + (c2 + c2)) + ss * (ss + (s2 + s2)) + shared;
            ss = 2 * halfSs + shared;
            cs = 2 * halfCs;
            if ((steps >> bit & 1) != 0)
            {
                c = Reals.One + growth;
                var cross = (drift + drift) * cs;
                cs = (Reals.One + square) * cs + drift * (cc + ss) + noise * c * s;
                (cc, ss) = (cc + cross + square * ss + noise * s * s, ss + cross + square * cc + noise * c * c);
                (growth, s) = (growth + drift * s, s + drift * c);
            }
        }

        c = Reals.One + growth;
        var sums = start.SumVariance + start.Sum * start.Sum;
        var differences = start.DifferenceVariance + start.Difference * start.Difference;
        var mixed = start.Covariance + start.Sum * start.Difference;
        var common = 2 * (cs * mixed + c * s * start.Covariance);
        var gain = growth * start.Sum + s * start.Difference;
        var sum = start.Sum + gain;
        var difference = c * start.Difference + s * start.Sum;
        var sumVariance = cc * sums + ss * differences + c * c * start.SumVariance + s * s * start.DifferenceVariance + common;
        var differenceVariance = ss * sums + cc * differences + s * s * start.SumVariance + c * c * start.DifferenceVariance + common;
        var covariance = (cc + ss) * mixed + cs * (sums + differences) + (c * c + s * s) * start.Covariance
            + c * s * (start.SumVariance + start.DifferenceVariance);

        Reals mean = outlook.Mean, variance = outlook.Variance, gamma = outlook.RiskAversion;
        var meanSquared = mean * mean;
        var second = meanSquared + variance;
        var risk = gamma * variance * (differenceVariance + difference * difference);
        _constant = start.ExpectedGain + gain - gamma * sumVariance;
        _bySum = mean * (difference - (gamma + gamma) * covariance);
        _byProduct = meanSquared * (sum - (gamma + gamma) * sumVariance) + (risk + risk);
        _ss = risk + gamma * meanSquared * differenceVariance;
        _sp = gamma * mean * (second * covariance + variance * difference * sum);
        _pp = gamma * (second * second * sumVariance + sum * sum * variance * (second + meanSquared));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals Gain(Reals x, Reals y)
    {
        Reals s = x + y, p = x * y;
        return _constant + s * (_bySum - _ss * s) + p * (_byProduct - (_sp + _sp) * s - _pp * p);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals Slope(Reals x, Reals y) => SlopeAtZero(y) + x * Curvature(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals Curvature(Reals y) => -2 * (_ss + y * (_sp + _sp + _pp * y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals Interaction(Reals x, Reals y) => _byProduct - (_ss + _ss) - 4 * (_sp * (x + y) + _pp * x * y);

    /// <summary>How one weight's slope changes when all the steps move together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals LevelCurvature(Reals level, int steps) => Curvature(level) + (steps - 1) * Interaction(level, level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals BestReply(Reals y, Reals cap)
    {
        Reals slope = SlopeAtZero(y), curvature = Curvature(y);
        var reply = ConditionalSelect(GreaterThanOrEqual(slope + cap * curvature, Reals.Zero), cap, -slope / curvature);
        return ConditionalSelect(LessThanOrEqual(slope, Reals.Zero), Reals.Zero, reply);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Reals LargerStationaryWeight()
    {
        var determinant = 2 * (_ss * _pp - _sp * _sp);
        var s = (_bySum * _pp - _byProduct * _sp) / determinant;
        var p = (_byProduct * _ss - _bySum * _sp) / determinant;
        return 0.5 * (s + SquareRoot(s * s - 4 * p));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Reals SlopeAtZero(Reals y) => _bySum + y * (_byProduct - (_ss + _ss) - (_sp + _sp) * y);
}

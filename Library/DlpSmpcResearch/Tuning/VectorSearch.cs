using System.Numerics;
using System.Runtime.CompilerServices;
using DlpSmpc;
using static System.Numerics.Vector;
using Mask = System.Numerics.Vector<long>;
using Reals = System.Numerics.Vector<double>;

namespace DlpSmpcResearch;

/// <summary><see cref="OneForecastSearch"/> for several vectors of problems that share a horizon and a cap.</summary>
/// <remarks>
/// The controller's feedback can magnify a last-bit difference in one weight into another path altogether. So each lane does the
/// scalar search's operations in the scalar search's order, with no fused multiply-add, and gives its weight to the last bit.
/// Only the even plan is climbed here: a lane that needs anything else is handed to the scalar search.
/// The vectors take each iteration in turn, which lets the processor overlap their long chains of arithmetic.
/// </remarks>
internal sealed class VectorSearch(int vectors, double cap)
{
    private const double Tolerance = 1e-8;
    private const int MaxRounds = 60;

    private readonly Problems[] _problems = new Problems[vectors];

    /// <summary>The vectors with a lane still at work in the present stage.</summary>
    private readonly int[] _busy = new int[vectors];

    /// <summary>Sets one vector's problems. Lanes outside <paramref name="isPosed"/> get a weight of 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pose(int vector, Mask isPosed, Reals longSleeve, Reals shortSleeve, Reals mean, Reals variance, Reals riskAversion)
    {
        // Swapping the sleeves mirrors the problem, so the mean can be taken as positive.
        ref var p = ref _problems[vector];
        var isMirrored = LessThan(mean, Reals.Zero);
        p.Long = ConditionalSelect(isMirrored, shortSleeve, longSleeve);
        p.Short = ConditionalSelect(isMirrored, longSleeve, shortSleeve);
        p.Mean = Abs(mean);
        p.Variance = variance;
        p.RiskAversion = riskAversion;
        p.IsOpen = isPosed & GreaterThan(p.Mean, Reals.Zero);
    }

    /// <summary>The first weight of each lane's best plan, after <see cref="Solve"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Weight(int vector) => _problems[vector].Best;

    /// <summary>Solves all that was posed and returns the number of failures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(int horizon)
    {
        Bracket(horizon);
        var count = ListOpen();
        for (var round = 0; round < MaxRounds && count > 0; round++)
        {
            count = Guess(count);
        }

        count = ListOpen();
        for (var round = 0; round < MaxRounds && count > 0; round++)
        {
            count = Climb(count, horizon, isFirst: round == 0);
        }

        return Finish(horizon);
    }

    /// <summary>Closes the lanes where no even plan can gain, and readies the others for the guess and the climb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bracket(int horizon)
    {
        Reals zero = Reals.Zero, top = new(cap), others = new(horizon - 1);
        foreach (ref var p in _problems.AsSpan())
        {
            Reals mean = p.Mean, variance = p.Variance, total = p.Long + p.Short, imbalance = p.Long - p.Short;
            var isBehind = LessThan(imbalance, zero);
            var lean = -imbalance / total;
            var drift = 2 * lean / others;
            p.Lean = lean;
            p.Low = ConditionalSelect(isBehind, drift / mean, zero);
            p.Best = p.Gain = zero;

            // One and two steps have closed forms, and a lopsided book needs a logarithm for its bound.
            p.NeedsScalar = horizon <= 2 ? p.IsOpen : p.IsOpen & GreaterThan(lean, new Reals(0.5)) & LessThan(drift, top * mean);
            p.IsOpen &= ~(p.NeedsScalar | GreaterThanOrEqual(p.Low, top));

            var risk = 2 * p.RiskAversion * variance;
            p.C0 = mean * imbalance;
            p.C1 = others * mean * mean * total - risk * imbalance * imbalance;
            p.C2 = 3 * risk * others * total * p.C0;
            p.C3 = risk * others * total * total * (2 * others * mean * mean + variance);
            p.Weight = p.High = top;
            p.IsHighUntried = Mask.AllBitsSet;
            p.LastMove = p.MoveBefore = new Reals(double.PositiveInfinity);
            p.IsGuessing = p.IsOpen;
        }

        foreach (ref var p in _problems.AsSpan())
        {
            var isBehind = p.IsOpen & GreaterThan(p.Lean, zero);
            if (isBehind != Mask.Zero)
            {
                Evaluate(ref p, p.Low, horizon);
                p.NeedsScalar |= isBehind & p.HasOverflowed;
                p.IsGuessing = p.IsOpen &= ~p.NeedsScalar & (~isBehind | GreaterThan(p.Slope, zero));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ListOpen()
    {
        var count = 0;
        for (var i = 0; i < _problems.Length; i++)
        {
            _busy[count] = i;
            count += _problems[i].IsOpen != Mask.Zero ? 1 : 0;
        }

        return count;
    }

    /// <summary>One Newton step toward the largest root of the slope's leading terms. Returns the number of vectors still busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Guess(int count)
    {
        var left = 0;
        foreach (var i in _busy.AsSpan(0, count))
        {
            ref var p = ref _problems[i];
            var weight = p.Weight;
            var value = p.C0 + weight * (p.C1 - weight * (p.C2 + weight * p.C3));
            var step = value / (p.C1 - weight * (2 * p.C2 + 3 * weight * p.C3));
            var moves = p.IsGuessing & LessThan(value, Reals.Zero) & GreaterThan(step, Reals.Zero) & LessThan(step, weight);
            p.Weight = weight = ConditionalSelect(moves, weight - step, weight);
            p.IsGuessing = moves &= GreaterThanOrEqual(step, 0.05 * weight);
            _busy[left] = i;
            left += moves != Mask.Zero ? 1 : 0;
        }

        return left;
    }

    /// <summary>One Newton step, or a bisection where that strays or crawls. Returns the number of vectors still busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Climb(int count, int horizon, bool isFirst)
    {
        var busy = _busy.AsSpan(0, count);
        foreach (var i in busy)
        {
            ref var p = ref _problems[i];
            p.Weight = isFirst ? MaxNative(p.Low, p.Weight) : p.Weight;
            Evaluate(ref p, p.Weight, horizon);
        }

        var left = 0;
        foreach (var i in busy)
        {
            ref var p = ref _problems[i];
            var weight = p.Weight;
            var rises = GreaterThanOrEqual(p.Slope, Reals.Zero);
            var low = p.Low = ConditionalSelect(rises, weight, p.Low);
            var high = p.High = ConditionalSelect(rises, p.High, weight);
            p.IsHighUntried &= rises;

            var next = ConditionalSelect(LessThan(p.Curvature, Reals.Zero), weight - p.Slope / p.Curvature, new Reals(double.PositiveInfinity));
            var move = Abs(next - weight);
            var isPinned = LessThanOrEqual(high - low, 1e-15 * high);
            var hasConverged = LessThanOrEqual(move, Tolerance * weight);
            p.Best = ConditionalSelect(p.IsOpen, ConditionalSelect(isPinned, weight, MinNative(MaxNative(next, low), high)), p.Best);
            p.Gain = ConditionalSelect(p.IsOpen, p.TrialGain, p.Gain);
            p.NeedsScalar |= p.IsOpen & p.HasOverflowed;
            p.IsOpen &= ~(isPinned | hasConverged | p.HasOverflowed);

            var isSound = GreaterThan(next, low) & LessThan(next, high) & LessThan(move, 0.5 * p.MoveBefore);
            next = ConditionalSelect(isSound, next, ConditionalSelect(p.IsHighUntried, high, 0.5 * (low + high)));
            p.MoveBefore = p.LastMove;
            p.LastMove = Abs(next - weight);

            // A closed lane idles at 0, where its arithmetic can't wander into slow subnormal numbers.
            p.Weight = ConditionalSelect(p.IsOpen, next, Reals.Zero);
            _busy[left] = i;
            left += p.IsOpen != Mask.Zero ? 1 : 0;
        }

        return left;
    }

    /// <summary>Keeps the plans that gain, and gives the scalar search the lanes that are unfinished or where an uneven plan may win.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Finish(int horizon)
    {
        var top = new Reals(cap);
        var failures = 0;
        foreach (ref var p in _problems.AsSpan())
        {
            var risk = 2 * p.RiskAversion * p.Variance * (p.Long - p.Short);
            var single = ConditionalSelect(GreaterThanOrEqual(p.Mean, top * risk), top, p.Mean / risk);
            var unevenMayWin = LessThan(p.Lean, Reals.Zero) & LessThan(horizon * p.Best, 4 * single)
                & LessThan(p.Lean * p.Lean, (p.Mean * p.Mean + p.Variance) * single * p.Best);
            p.Best = ConditionalSelect(GreaterThan(p.Gain, Reals.Zero), p.Best, Reals.Zero);
            p.NeedsScalar |= p.IsOpen | unevenMayWin;
            failures += p.NeedsScalar != Mask.Zero ? SolveOneByOne(ref p, horizon) : 0;
        }

        return failures;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int SolveOneByOne(ref Problems p, int horizon)
    {
        var failures = 0;
        for (var lane = 0; lane < Reals.Count; lane++)
        {
            if (p.NeedsScalar[lane] != 0)
            {
                var book = new Book(p.Long[lane], p.Short[lane]);
                var search = new OneForecastSearch(new PlanProblem(book, new Forecast(p.Mean[lane], p.Variance[lane]), horizon, p.RiskAversion[lane], cap));
                p.Best = p.Best.WithElement(lane, search.Run().Level);
                failures += search.Exit == SolverExit.Converged ? 0 : 1;
            }
        }

        return failures;
    }

    /// <summary>
    /// The even plan's gain, slope and curvature at a weight, for three or more steps: <see cref="PairObjective.Hold"/>,
    /// <see cref="BookMoments.Map"/> and <see cref="PairObjective"/> in turn, less the terms that a known opening book makes 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Evaluate(ref Problems p, in Reals level, int horizon)
    {
        var steps = horizon - 2;
        var drift = level * p.Mean;
        var noise = level * level * p.Variance;
        var square = drift * drift + noise;
        Reals growth = Reals.Zero, s = drift, cc = Reals.Zero, ss = noise, cs = Reals.Zero, c;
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

        Reals total = p.Long + p.Short, imbalance = p.Long - p.Short;
        Reals sums = total * total, differences = imbalance * imbalance, mixed = total * imbalance;
        var common = 2 * (cs * mixed);
        var expectedGain = growth * total + s * imbalance;
        var sum = total + expectedGain;
        var difference = (Reals.One + growth) * imbalance + s * total;
        var sumVariance = cc * sums + ss * differences + common;
        var differenceVariance = ss * sums + cc * differences + common;
        var covariance = (cc + ss) * mixed + cs * (sums + differences);

        Reals mean = p.Mean, variance = p.Variance, gamma = p.RiskAversion;
        var meanSquared = mean * mean;
        var second = meanSquared + variance;
        var risk = gamma * variance * (differenceVariance + difference * difference);
        var bySum = mean * (difference - (gamma + gamma) * covariance);
        var byProduct = meanSquared * (sum - (gamma + gamma) * sumVariance) + (risk + risk);
        var sumSum = risk + gamma * meanSquared * differenceVariance;
        var sumProduct = gamma * mean * (second * covariance + variance * difference * sum);
        var productProduct = gamma * (second * second * sumVariance + sum * sum * variance * (second + meanSquared));

        Reals pairSum = level + level, pairProduct = level * level, twice = sumProduct + sumProduct, net = byProduct - (sumSum + sumSum);
        var own = -2 * (sumSum + level * (twice + productProduct * level));
        var slope = bySum + level * (net - twice * level) + level * own;
        var curvature = own + (horizon - 1) * (net - 4 * (sumProduct * pairSum + productProduct * level * level));
        var gain = expectedGain - gamma * sumVariance + pairSum * (bySum - sumSum * pairSum)
            + pairProduct * (byProduct - twice * pairSum - productProduct * pairProduct);
        p.Slope = slope;
        p.Curvature = curvature;
        p.TrialGain = gain;
        p.HasOverflowed = ~LessThan(Abs(slope + curvature + gain), new Reals(double.PositiveInfinity));
    }

    /// <summary>One vector of problems, mirrored so that the mean is positive, and the state of their searches.</summary>
    private struct Problems
    {
        public Reals Long, Short, Mean, Variance, RiskAversion;

        /// <summary>(short − long) / total: above 0 when the larger sleeve is on the losing side.</summary>
        public Reals Lean;

        /// <summary>The slope's leading terms, C0 + C1·w − C2·w² − C3·w³.</summary>
        public Reals C0, C1, C2, C3;

        /// <summary>The weight to try next, its bracket, and the last two steps' lengths.</summary>
        public Reals Weight, Low, High, LastMove, MoveBefore;

        /// <summary>What the last evaluation found.</summary>
        public Reals Slope, Curvature, TrialGain;

        /// <summary>The answer and its gain, final once the lane is no longer open.</summary>
        public Reals Best, Gain;

        public Mask IsOpen, IsGuessing, IsHighUntried, HasOverflowed, NeedsScalar;
    }
}

using System.Runtime.CompilerServices;
using DlpSmpc;
using static System.Numerics.Vector;
using Mask = System.Numerics.Vector<long>;
using Reals = System.Numerics.Vector<double>;

namespace DlpSmpcResearch;

/// <summary><see cref="OneForecastSearch"/> for several vectors of problems that share a horizon and a cap.</summary>
/// <remarks>
/// The controller's feedback can magnify a last-bit difference a billionfold, at short horizons above all. So each lane does the
/// scalar search's operations in the scalar search's order, with no fused multiply-add, and gives its weight to the last bit.
/// A lane that overflows, crawls or needs a logarithm is handed to the scalar search itself.
/// The vectors take each iteration in turn, which lets the processor overlap their long chains of arithmetic.
/// </remarks>
internal sealed class VectorSearch(int vectors, double cap)
{
    private const double Tolerance = 1e-8, TieMargin = 1e-12;
    private const int MaxRounds = 60;

    private readonly Problems[] _problems = new Problems[vectors];

    /// <summary>The first <see cref="_count"/> are the vectors with a lane still at work in the present stage.</summary>
    private readonly int[] _busy = new int[vectors];
    private int _count;

    /// <summary>Sets one vector's problems. Lanes outside <paramref name="isPosed"/> get a weight of 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pose(int vector, Mask isPosed, Reals longSleeve, Reals shortSleeve, Reals mean, Reals variance, Reals riskAversion)
    {
        // Swapping the sleeves mirrors the problem, so the mean can be taken as positive.
        ref var p = ref _problems[vector];
        var isMirrored = LessThan(mean, Reals.Zero);
        p.Long = ConditionalSelect(isMirrored, shortSleeve, longSleeve);
        p.Short = ConditionalSelect(isMirrored, longSleeve, shortSleeve);
        p.Outlook.Mean = Abs(mean);
        p.Outlook.Variance = variance;
        p.Outlook.RiskAversion = riskAversion;
        p.IsOpen = isPosed & GreaterThan(p.Outlook.Mean, Reals.Zero);
    }

    /// <summary>The first weight of each lane's best plan, after <see cref="Solve"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Weight(int vector) => _problems[vector].Answer;

    /// <summary>Solves all that was posed and returns the number of failures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(int horizon)
    {
        Bracket(horizon);
        Guess();
        Climb(horizon);
        if (Screen(horizon))
        {
            if (horizon > 2)
            {
                Climb(horizon - 1);
                Follow(horizon - 1);
            }

            PreferUneven();
        }

        return Finish(horizon);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Mask IsNotFinite(Reals value) => ~LessThan(Abs(value), new Reals(double.PositiveInfinity));

    /// <summary>Closes the lanes where no even plan can gain, and readies the others for the guess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bracket(int horizon)
    {
        Reals zero = Reals.Zero, top = new(cap), others = new(horizon - 1);
        foreach (ref var p in _problems.AsSpan())
        {
            Reals mean = p.Outlook.Mean, variance = p.Outlook.Variance, total = p.Long + p.Short, imbalance = p.Long - p.Short;
            p.Start.Open(total, imbalance);
            p.Lean = -imbalance / total;
            var drift = 2 * p.Lean / others;
            p.Low = ConditionalSelect(LessThan(imbalance, zero), drift / mean, zero);
            p.Weight = p.High = top;
            p.Level = p.Gain = zero;

            // One step is quick enough in closed form, and a lopsided book needs a logarithm for its bound.
            p.NeedsScalar = horizon == 1 ? p.IsOpen : p.IsOpen & GreaterThan(p.Lean, new Reals(0.5)) & LessThan(drift, top * mean);
            p.IsOpen &= ~(p.NeedsScalar | GreaterThanOrEqual(p.Low, top));

            var risk = 2 * p.Outlook.RiskAversion * variance;
            p.C0 = mean * imbalance;
            p.C1 = others * mean * mean * total - risk * imbalance * imbalance;
            p.C2 = 3 * risk * others * total * p.C0;
            p.C3 = risk * others * total * total * (2 * others * mean * mean + variance);
            p.IsBusy = p.IsOpen & LessThan(imbalance, zero);
        }

        // With the larger sleeve on the losing side, the gain must still be rising at the break-even weight.
        foreach (var i in ListBusy())
        {
            ref var p = ref _problems[i];
            p.Pair.After(p.Start, p.Outlook, p.Low, horizon - 2);
            p.IsOpen &= ~p.IsBusy | GreaterThan(p.Pair.Slope(p.Low, p.Low), zero);
        }
    }

    /// <summary>Newton's method from the cap toward the largest root of the slope's leading terms, roughly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Guess()
    {
        foreach (ref var p in _problems.AsSpan())
        {
            p.IsBusy = p.IsOpen;
        }

        var busy = ListBusy();
        for (var round = 0; round < MaxRounds && !busy.IsEmpty; round++, busy = StillBusy())
        {
            foreach (var i in busy)
            {
                ref var p = ref _problems[i];
                var weight = p.Weight;
                var value = p.C0 + weight * (p.C1 - weight * (p.C2 + weight * p.C3));
                var step = value / (p.C1 - weight * (2 * p.C2 + 3 * weight * p.C3));
                var moves = p.IsBusy & LessThan(value, Reals.Zero) & GreaterThan(step, Reals.Zero) & LessThan(step, weight);
                p.Weight = weight -= step & AsVectorDouble(moves);
                p.IsBusy = moves & GreaterThanOrEqual(step, 0.05 * weight);
            }
        }
    }

    /// <summary>
    /// In the open lanes, finds the best level within the bracket to hold for some steps. Newton's method, with bisection where it
    /// strays or crawls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Climb(int steps)
    {
        var infinity = new Reals(double.PositiveInfinity);
        foreach (ref var p in _problems.AsSpan())
        {
            p.IsBusy = p.IsHighUntried = p.IsOpen;
            p.Weight = MaxNative(p.Low, p.Weight) & AsVectorDouble(p.IsOpen);
            p.LastMove = p.MoveBefore = infinity;
        }

        var busy = ListBusy();
        for (var round = 0; !busy.IsEmpty; round++, busy = StillBusy())
        {
            foreach (var i in busy)
            {
                ref var p = ref _problems[i];
                p.Pair.After(p.Start, p.Outlook, p.Weight, steps - 2);
            }

            foreach (var i in busy)
            {
                ref var p = ref _problems[i];
                var weight = p.Weight;
                Reals slope = p.Pair.Slope(weight, weight), curvature = p.Pair.LevelCurvature(weight, steps), gain = p.Pair.Gain(weight, weight);
                var rises = GreaterThanOrEqual(slope, Reals.Zero);
                var low = p.Low = ConditionalSelect(rises, weight, p.Low);
                var high = p.High = ConditionalSelect(rises, p.High, weight);
                p.IsHighUntried &= rises;

                var next = ConditionalSelect(LessThan(curvature, Reals.Zero), weight - slope / curvature, infinity);
                var move = Abs(next - weight);
                var isPinned = LessThanOrEqual(high - low, 1e-15 * high);
                var isAwkward = round < MaxRounds ? IsNotFinite(slope + curvature + gain) : Mask.AllBitsSet;
                p.Level = ConditionalSelect(p.IsBusy, ConditionalSelect(isPinned, weight, MinNative(MaxNative(next, low), high)), p.Level);
                p.Gain = ConditionalSelect(p.IsBusy, gain, p.Gain);
                p.NeedsScalar |= p.IsBusy & isAwkward;
                p.IsBusy &= ~(isPinned | LessThanOrEqual(move, Tolerance * weight) | isAwkward);

                var isSound = GreaterThan(next, low) & LessThan(next, high) & LessThan(move, 0.5 * p.MoveBefore);
                next = ConditionalSelect(isSound, next, ConditionalSelect(p.IsHighUntried, high, 0.5 * (low + high)));
                p.MoveBefore = p.LastMove;
                p.LastMove = Abs(next - weight);

                // A finished lane idles at 0, where its arithmetic can't wander into slow subnormal numbers.
                p.Weight = next & AsVectorDouble(p.IsBusy);
            }
        }
    }

    /// <summary>
    /// Takes the even plans as the answers so far, leaves open the lanes where an uneven plan may win, and tells if there are any.
    /// For two steps that plan is then found. For more, the lanes are ready to climb with the last weight fixed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Screen(int horizon)
    {
        Reals zero = Reals.Zero, top = new(cap);
        foreach (ref var p in _problems.AsSpan())
        {
            Reals mean = p.Outlook.Mean, variance = p.Outlook.Variance, imbalance = p.Long - p.Short;
            p.Answer = p.Level;
            p.AnswerGain = p.Gain;
            var risk = 2 * p.Outlook.RiskAversion * variance * imbalance;
            p.Last = ConditionalSelect(GreaterThanOrEqual(mean, top * risk), top, mean / risk);
            var mayWin = horizon == 2
                ? Mask.AllBitsSet
                : LessThan(horizon * p.Level, 4 * p.Last) & LessThan(p.Lean * p.Lean, (mean * mean + variance) * p.Last * p.Level);
            p.IsBusy = p.IsOpen &= mayWin & GreaterThan(imbalance, zero) & ~p.NeedsScalar;
        }

        foreach (var i in ListBusy())
        {
            ref var p = ref _problems[i];
            if (horizon == 2)
            {
                p.Pair.After(p.Start, p.Outlook, zero, 0);
                var stationary = p.Pair.LargerStationaryWeight();
                p.Last = ConditionalSelect(GreaterThan(stationary, zero) & LessThan(stationary, top), stationary, top);
                p.Level = p.Pair.BestReply(p.Last, top);
                p.Gain = p.Pair.Gain(p.Level, p.Last);
            }
            else
            {
                p.Start.Open(p.Long + p.Short, p.Long - p.Short, p.Outlook, p.Last);
                p.Weight = p.Low = zero;
                p.High = p.Answer;
            }
        }

        return _count > 0;
    }

    /// <summary>Newton's method on the level of all steps but the last, the last weight following it. Keeps the best plan met.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(int others)
    {
        Reals zero = Reals.Zero, top = new(cap);
        foreach (ref var p in _problems.AsSpan())
        {
            p.IsBusy = p.IsOpen & LessThan(p.Level, p.Answer);
            p.Weight = p.Level;
        }

        var busy = ListBusy();
        for (var round = 0; !busy.IsEmpty; round++, busy = StillBusy())
        {
            foreach (var i in busy)
            {
                ref var p = ref _problems[i];
                Reals level = p.Weight, total = p.Long + p.Short, imbalance = p.Long - p.Short;
                p.Start.Open(total, imbalance);
                p.Pair.After(p.Start, p.Outlook, p.Weight, others - 1);
                var last = p.Pair.BestReply(level, top);
                var gain = p.Pair.Gain(level, last);
                var isBest = p.IsBusy & GreaterThanOrEqual(gain, p.Gain * (1 - TieMargin));
                p.Level = ConditionalSelect(isBest, level, p.Level);
                p.Last = ConditionalSelect(isBest, last, p.Last);
                p.Gain = ConditionalSelect(isBest, gain, p.Gain);

                var slope = p.Pair.Slope(level, last);
                var interaction = p.Pair.Interaction(level, last);
                var following = ConditionalSelect(LessThan(last, top), others * interaction * interaction / p.Pair.Curvature(level), zero);
                p.Start.Open(total, imbalance, p.Outlook, last);
                p.Pair.After(p.Start, p.Outlook, p.Weight, others - 2);
                var curvature = p.Pair.LevelCurvature(level, others) - following;
                var step = -slope / curvature;
                var next = level + step;
                var isAwkward = round < MaxRounds ? IsNotFinite(slope + curvature + gain) : Mask.AllBitsSet;
                p.NeedsScalar |= p.IsBusy & isAwkward;
                p.IsBusy &= LessThan(curvature, zero) & GreaterThan(Abs(step), 1e-4 * Tolerance * level) & GreaterThan(next, zero)
                    & LessThan(next, p.Answer) & ~isAwkward;
                p.Weight = next & AsVectorDouble(p.IsBusy);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PreferUneven()
    {
        foreach (ref var p in _problems.AsSpan())
        {
            var wins = p.IsOpen & LessThan(p.Level, p.Last) & GreaterThan(p.Gain, p.AnswerGain * (1 + TieMargin));
            p.Answer = ConditionalSelect(wins, p.Level, p.Answer);
            p.AnswerGain = ConditionalSelect(wins, p.Gain, p.AnswerGain);
            p.NeedsScalar |= wins & IsNotFinite(p.Gain);
        }
    }

    /// <summary>Drops the plans that don't gain, gives the scalar search its lanes, and returns its failures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Finish(int horizon)
    {
        var failures = 0;
        foreach (ref var p in _problems.AsSpan())
        {
            p.Answer &= AsVectorDouble(GreaterThan(p.AnswerGain, Reals.Zero));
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
                var forecast = new Forecast(p.Outlook.Mean[lane], p.Outlook.Variance[lane]);
                var search = new OneForecastSearch(
                    new PlanProblem(new Book(p.Long[lane], p.Short[lane]), forecast, horizon, p.Outlook.RiskAversion[lane], cap));
                p.Answer = p.Answer.WithElement(lane, search.Run().Level);
                failures += search.Exit == SolverExit.Converged ? 0 : 1;
            }
        }

        return failures;
    }

    /// <summary>Lists the vectors that have a busy lane. It takes no branch on them, as no processor could predict one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> ListBusy()
    {
        var (problems, busy, count) = (_problems, _busy, 0);
        for (var i = 0; i < problems.Length; i++)
        {
            busy[count] = i;
            count += problems[i].IsBusy != Mask.Zero ? 1 : 0;
        }

        return busy.AsSpan(0, _count = count);
    }

    /// <summary>Drops from the list the vectors that have finished.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> StillBusy()
    {
        var (problems, busy, count) = (_problems, _busy, 0);
        foreach (var i in busy.AsSpan(0, _count))
        {
            busy[count] = i;
            count += problems[i].IsBusy != Mask.Zero ? 1 : 0;
        }

        return busy.AsSpan(0, _count = count);
    }

    /// <summary>One vector of problems, mirrored so that the mean is positive, and the state of their searches.</summary>
    private struct Problems
    {
        public Reals Long, Short;
        public VectorOutlook Outlook;

        /// <summary>(short − long) / total: above 0 when the larger sleeve is on the losing side.</summary>
        public Reals Lean;

        /// <summary>The slope's leading terms, C0 + C1·w − C2·w² − C3·w³.</summary>
        public Reals C0, C1, C2, C3;

        /// <summary>The moments from which the level is held, and the objective that it leads to.</summary>
        public VectorMoments Start;
        public VectorPair Pair;

        /// <summary>The level to try next, its bracket, and the last two steps' lengths.</summary>
        public Reals Weight, Low, High, LastMove, MoveBefore;

        /// <summary>The plan that the present search has found.</summary>
        public Reals Level, Last, Gain;

        /// <summary>The first weight of the best plan so far, and its gain.</summary>
        public Reals Answer, AnswerGain;

        /// <summary>Open lanes take part in the next stage. Busy ones haven't finished the present stage.</summary>
        public Mask IsOpen, IsBusy;

        public Mask IsHighUntried, NeedsScalar;
    }
}

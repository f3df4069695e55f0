#nullable enable
using System;

namespace DlpSmpc;

/// <summary>A plan of one weight for every step but the last, which may be higher.</summary>
internal readonly record struct TwoLevelPlan(double Level, double Last, double Gain);

/// <summary>Finds the best plan when all steps share a forecast, in O(log H) for each evaluation.</summary>
/// <remarks>
/// It rests on two facts that wide searches support but nobody has proved (docs/solvers.md): the even plans have at
/// most one local maximum of positive gain, and a better uneven plan has one high weight and the rest equal.
/// </remarks>
internal struct OneForecastSearch
{
    /// <summary>Newton's method stops at this relative step. Its error is then about the square of that.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>The relative margin by which an uneven plan must win, so that rounding doesn't decide a tie.</summary>
    private const double TieMargin = 1e-12;

    private const int MaxIterations = 200;

    private readonly Book _book;
    private readonly Forecast _forecast;
    private readonly int _horizon;
    private readonly double _riskAversion, _cap;

    public OneForecastSearch(in PlanProblem problem)
    {
        // Swapping the sleeves mirrors the problem, so the mean can be taken as positive.
        var forecast = problem[0];
        _book = forecast.Mean < 0 ? new Book(problem.Book.ShortSleeve, problem.Book.LongSleeve) : problem.Book;
        _forecast = new Forecast(Math.Abs(forecast.Mean), forecast.Variance);
        _horizon = problem.Horizon;
        _riskAversion = problem.RiskAversion;
        _cap = problem.MaxWeight;
        Evaluations = 0;
        Exit = SolverExit.Converged;
    }

    public int Evaluations { get; private set; }

    public SolverExit Exit { get; private set; }

    public TwoLevelPlan Run()
    {
        if (_forecast.Mean == 0)
        {
            return default;
        }

        var plan = _horizon == 1 ? BestSingleStep() : BestEven();
        if (_horizon > 1 && _book.Imbalance > 0)
        {
            var uneven = _horizon == 2 ? BestUnevenPair() : BestUneven(plan.Level);
            plan = uneven.Gain > plan.Gain * (1 + TieMargin) ? uneven : plan;
        }

        if (!double.IsFinite(plan.Gain))
        {
            Exit = SolverExit.NotFinite;
            return default;
        }

        return plan.Gain > 0 ? plan : default;
    }

    private readonly double SingleStepWeight()
    {
        var risk = 2 * _riskAversion * _forecast.Variance * _book.Imbalance;
        return _book.Imbalance <= 0 ? 0 : _forecast.Mean >= _cap * risk ? _cap : _forecast.Mean / risk;
    }

    private TwoLevelPlan BestSingleStep()
    {
        Evaluations++;
        var weight = SingleStepWeight();
        var notional = weight * _book.Imbalance;
        return new TwoLevelPlan(weight, weight, notional * (_forecast.Mean - _riskAversion * _forecast.Variance * notional));
    }

    private TwoLevelPlan BestEven()
    {
        var start = new BookMoments(_book);
        var lowest = 0.0;
        if (_book.Imbalance < 0)
        {
            // The larger sleeve is on the losing side. Only compounding can pay, and only above the break-even weight.
            lowest = BreakEvenBound();
            if (lowest >= _cap || !(PairAfter(start, lowest, _horizon - 2).Slope(lowest, lowest) > 0))
            {
                return default;
            }
        }

        var level = Climb(start, _horizon, lowest, _cap, Math.Max(lowest, GuessLevel()), out var gain);
        return new TwoLevelPlan(level, level, gain);
    }

    /// <summary>A weight below which no even plan has a positive expected gain.</summary>
    private readonly double BreakEvenBound()
    {
        var lean = -_book.Imbalance / _book.Total;
        var drift = 2 * lean / (_horizon - 1);
        if (lean > 0.5 && drift < _cap * _forecast.Mean)
        {
            drift = Math.Max(drift, Math.Tanh(Math.Log(_book.ShortSleeve / _book.LongSleeve) / _horizon));
        }

        return drift / _forecast.Mean;
    }

    /// <summary>The largest root below the cap of the slope's leading terms, c0 + c1·w − c2·w² − c3·w³, roughly.</summary>
    private readonly double GuessLevel()
    {
        double mean = _forecast.Mean, variance = _forecast.Variance, total = _book.Total, imbalance = _book.Imbalance;
        var others = _horizon - 1;
        var risk = 2 * _riskAversion * variance;
        var c0 = mean * imbalance;
        var c1 = others * mean * mean * total - risk * imbalance * imbalance;
        var c2 = 3 * risk * others * total * c0;
        var c3 = risk * others * total * total * (2 * others * mean * mean + variance);
        var weight = _cap;
        for (var i = 0; i < 60; i++)
        {
            var value = c0 + weight * (c1 - weight * (c2 + weight * c3));
            var step = value / (c1 - weight * (2 * c2 + 3 * weight * c3));
            if (!(value < 0 && step > 0 && step < weight))
            {
                break;
            }

            weight -= step;
            if (step < 0.05 * weight)
            {
                break;
            }
        }

        return weight;
    }

    /// <summary>
    /// The best weight in [low, high] to hold for two or more steps, given that the gain rises from
    /// <paramref name="low"/> and turns at most once. Newton's method, with bisection when it strays or crawls.
    /// </summary>
    private double Climb(in BookMoments start, int steps, double low, double high, double weight, out double gain)
    {
        var highIsUntried = true;
        double lastMove = double.PositiveInfinity, moveBefore = double.PositiveInfinity;
        gain = 0;
        for (var i = 0; i < MaxIterations; i++)
        {
            var pair = PairAfter(start, weight, steps - 2);
            var slope = pair.Slope(weight, weight);
            gain = pair.Gain(weight, weight);
            if (slope >= 0)
            {
                low = weight;
            }
            else
            {
                // An overflow lands here too: the variance grows fastest, so the top lies below.
                high = weight;
                highIsUntried = false;
            }

            if (high - low <= 1e-15 * high)
            {
                return weight;
            }

            var curvature = LevelCurvature(pair, weight, steps);
            var next = curvature < 0 && double.IsFinite(curvature) ? weight - slope / curvature : double.PositiveInfinity;
            var move = Math.Abs(next - weight);
            if (move <= Tolerance * weight)
            {
                return Math.Clamp(next, low, high);
            }

            if (!(next > low && next < high && move < 0.5 * moveBefore))
            {
                next = highIsUntried ? high : (low + high) / 2;
            }

            (moveBefore, lastMove) = (lastMove, Math.Abs(next - weight));
            weight = next;
        }

        Exit = SolverExit.IterationLimit;
        return weight;
    }

    /// <summary>With two steps the gain is a concave quadratic in their sum and product, so this is closed form.</summary>
    private TwoLevelPlan BestUnevenPair()
    {
        var pair = PairAfter(new BookMoments(_book), 0, 0);
        var stationary = pair.LargerStationaryWeight();
        var last = stationary > 0 && stationary < _cap ? stationary : _cap;
        var level = pair.BestReply(last, _cap);
        return level < last ? new TwoLevelPlan(level, last, pair.Gain(level, last)) : default;
    }

    /// <summary>The first local maximum met on raising the common level from 0 with the last weight at its best.</summary>
    private TwoLevelPlan BestUneven(double evenLevel)
    {
        var last = SingleStepWeight();
        if (!UnevenMayWin(evenLevel, last))
        {
            return default;
        }

        var start = new BookMoments(_book);
        var afterLast = start;
        afterLast.Advance(_forecast, last);
        var others = _horizon - 1;
        var level = Climb(afterLast, others, 0, evenLevel, 0, out var gain);
        var best = new TwoLevelPlan(level, last, gain);

        // Newton's method on the level alone, the last weight following it. The slope is convex here, so the
        // steps approach the first maximum from below, and a slope that stops falling means that there is none.
        for (var i = 0; i < MaxIterations && level < evenLevel; i++)
        {
            var pair = PairAfter(start, level, others - 1);
            last = pair.BestReply(level, _cap);
            gain = pair.Gain(level, last);
            best = gain >= best.Gain * (1 - TieMargin) ? new TwoLevelPlan(level, last, gain) : best;

            afterLast = start;
            afterLast.Advance(_forecast, last);
            var curvature = LevelCurvature(PairAfter(afterLast, level, others - 2), level, others);
            if (last < _cap)
            {
                var interaction = pair.Interaction(level, last);
                curvature -= others * interaction * interaction / pair.Curvature(level);
            }

            var step = -pair.Slope(level, last) / curvature;
            if (!(curvature < 0 && Math.Abs(step) > 1e-4 * Tolerance * level && level + step > 0))
            {
                break;
            }

            level += step;
        }

        return best.Level < best.Last ? best : default;
    }

    /// <summary>
    /// Uneven plans win only where the sleeves are nearly equal and the even plan is spread thin. Over all the wins
    /// found, the left sides reached 0.69 and 0.3 of the right ones.
    /// </summary>
    private readonly bool UnevenMayWin(double evenLevel, double singleStepWeight)
    {
        var lean = _book.Imbalance / _book.Total;
        var second = _forecast.Mean * _forecast.Mean + _forecast.Variance;
        return _horizon * evenLevel < 4 * singleStepWeight && lean * lean < second * singleStepWeight * evenLevel;
    }

    /// <summary>How one weight's slope changes when all the steps move together.</summary>
    private static double LevelCurvature(in PairObjective pair, double level, int steps) =>
        pair.Curvature(level) + (steps - 1) * pair.Interaction(level, level);

    private PairObjective PairAfter(in BookMoments start, double level, int steps)
    {
        Evaluations++;
        return new PairObjective(PairObjective.Hold(start, _forecast, level, steps), _forecast, _riskAversion);
    }
}

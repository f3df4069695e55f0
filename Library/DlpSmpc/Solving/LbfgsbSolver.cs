#nullable enable
using System;

namespace DlpSmpc;

/// <summary>
/// The paper's solver: L-BFGS-B from half the cap, inside an augmented Lagrangian loop that keeps the expected gain
/// from being negative. It finds a stationary point, which need not be the best plan.
/// </summary>
/// <remarks>If that point is infeasible or worse than not trading, it climbs from the zero plan instead.</remarks>
public sealed class LbfgsbSolver : IPlanSolver
{
    private readonly PlanClimber _climber = new();

    /// <inheritdoc />
    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        problem.RequirePlanLength(weights.Length);
        _climber.Load(problem);
        weights.Fill(problem.MaxWeight / 2);
        _climber.Tame(weights);
        var result = _climber.ClimbFeasibly(weights, 1 / _climber.GainScale, out var multiplier);

        // A plan that gains is clear of the constraint. If it is so only by less than the loop's tolerance, the multiplier is spurious.
        return _climber.Finish(weights, result.Gain > 0 && multiplier > 0 ? _climber.Climb(weights) : result);
    }
}

/// <summary>Climbs from a plan to a stationary point of one problem. It allocates only for a horizon longer than any before.</summary>
/// <remarks>
/// L-BFGS-B sees each weight times its step's root mean square return, relative to the largest. That evens out the
/// curvature when forecasts differ, and changes nothing when they don't.
/// </remarks>
internal sealed class PlanClimber : ISmoothFunction
{
    /// <summary>The slope that counts as flat, and the shortfall of expected gain that counts as none, relative to their scales.</summary>
    public const double Tolerance = 1e-10;

    private const int MaxRounds = 50;

    private Lbfgsb _minimiser = new(0);
    private Box _box = new(Array.Empty<double>(), Array.Empty<double>());
    private double[] _point = Array.Empty<double>(), _weights = Array.Empty<double>();
    private BookMoments[] _trace = Array.Empty<BookMoments>();
    private PlanProblem _problem;
    private PlanMoments _moments;

    /// <summary>The largest |mean|, and the sum of |mean|·cap over the steps.</summary>
    private double _largestMean, _totalDrift;

    /// <summary>The paper's ρ and λ, and the tolerance of the climb in hand.</summary>
    private double _penalty, _multiplier, _tolerance;

    /// <summary>Evaluations of the objective since the problem was loaded.</summary>
    public int Evaluations { get; private set; }

    /// <summary>The rough size of the largest expected gain or loss that a plan can have, in model money.</summary>
    public double GainScale => _totalDrift * Leverage(0);

    public void Load(in PlanProblem problem)
    {
        var horizon = problem.Horizon;
        if (horizon > _point.Length)
        {
            (_minimiser, _box) = (new Lbfgsb(horizon), new Box(new double[horizon], new double[horizon]));
            (_point, _weights, _trace) = (new double[horizon], new double[horizon], new BookMoments[horizon]);
        }

        (_problem, _largestMean, _totalDrift, Evaluations) = (problem, 0, 0, 0);
        var largest = 0.0;
        for (var i = 0; i < horizon; i++)
        {
            var step = problem[i];
            _box.Upper[i] = step.Mean * step.Mean + step.Variance;
            largest = Math.Max(largest, _box.Upper[i]);
            _largestMean = Math.Max(_largestMean, Math.Abs(step.Mean));
            _totalDrift += Math.Abs(step.Mean) * problem.MaxWeight;
        }

        for (var i = 0; i < horizon; i++)
        {
            var relative = _box.Upper[i] / largest;
            _box.Upper[i] = relative > 1e-8 ? Math.Sqrt(relative) : 1e-4;
        }
    }

    /// <summary>Scores a plan, and counts the evaluation.</summary>
    public PlanMoments Score(ReadOnlySpan<double> weights) => Moments(weights).Score(_problem.RiskAversion);

    /// <summary>The moments at the end of a plan. The steps commute, so one of weight 0 can still be added to them.</summary>
    public BookMoments Moments(ReadOnlySpan<double> weights)
    {
        Evaluations++;
        var moments = new BookMoments(_problem.Book);
        for (var i = 0; i < weights.Length; i++)
        {
            moments.Advance(_problem[i], weights[i]);
        }

        return moments;
    }

    /// <summary>
    /// Halves a start until it loses no more than a hundred books. Beyond that the objective is exponential or has
    /// overflowed, and a quadratic model is no guide.
    /// </summary>
    public void Tame(Span<double> weights)
    {
        for (var halvings = 0; halvings < 1100 && !(Score(weights).Gain >= -100 * _problem.Book.Total); halvings++)
        {
            foreach (ref var weight in weights)
            {
                weight /= 2;
            }
        }
    }

    /// <summary>Climbs within the bounds alone. A positive gain implies a positive expected gain, so that is often enough.</summary>
    public SolverResult Climb(Span<double> weights, double tolerance = Tolerance)
    {
        (_penalty, _multiplier, _tolerance) = (0, 0, tolerance);
        return Minimise(weights);
    }

    /// <summary>The paper's augmented Lagrangian loop, from a first <paramref name="penalty"/> ρ and λ = 0.</summary>
    public SolverResult ClimbFeasibly(Span<double> weights, double penalty, out double multiplier)
    {
        (_penalty, _multiplier, _tolerance) = (double.IsFinite(penalty) ? penalty : 0, 0, Tolerance);
        var slack = Tolerance * GainScale;
        var before = double.NaN;
        for (var round = 1; ; round++)
        {
            var result = Minimise(weights);
            var expected = _moments.ExpectedGain;
            multiplier = _multiplier = Math.Max(0, _multiplier - _penalty * expected);
            if (result.Failed || (expected >= -slack && (multiplier == 0 || expected <= slack)))
            {
                return result;
            }

            // A plan that a doubled penalty didn't move is at a local maximum of the expected gain, and will never move.
            if (round == MaxRounds || expected == before)
            {
                return result with { Exit = expected < -slack ? SolverExit.ConstraintViolated : SolverExit.IterationLimit };
            }

            (before, _penalty) = (expected, 2 * _penalty);
        }
    }

    /// <summary>Makes a climb's end into an answer: never worse than not trading, hence feasible, and with its ties broken.</summary>
    public SolverResult Finish(Span<double> weights, SolverResult result)
    {
        if (!(result.Gain > 0 && double.IsFinite(result.Gain)))
        {
            var overflowed = double.IsPositiveInfinity(result.Gain);
            weights.Clear();
            result = Climb(weights);
            if (overflowed || !(result.Gain > 0))
            {
                weights.Clear();
                result = new SolverResult(0, overflowed ? SolverExit.NotFinite : result.Exit, 0);
            }
        }

        _problem.BreakTies(weights);
        return result with { Evaluations = Evaluations };
    }

    /// <summary>Minus the paper's augmented objective, less the present total.</summary>
    Sample ISmoothFunction.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        var weights = _weights.AsSpan(0, x.Length);
        ToWeights(x, weights);
        Evaluations++;
        _moments = Objective.Forward(_problem, weights, _trace);
        var pull = _penalty > 0 ? Math.Max(0, _multiplier - _penalty * _moments.ExpectedGain) : 0;
        Objective.Backward(_problem, weights, _trace, 1 + pull, gradient);
        var heaviest = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            gradient[i] *= -_problem.MaxWeight / _box.Upper[i];
            heaviest = weights[i] > heaviest ? weights[i] : heaviest;
        }

        var value = (pull > 0 ? pull * pull / (2 * _penalty) : 0) - _moments.Gain;
        var leverage = (1 + pull) * Leverage(_moments.ExpectedGain);
        var noise = 1e-13 * (Math.Abs(value) + leverage * _totalDrift * heaviest / _problem.MaxWeight);
        return new Sample(value, noise, _tolerance * leverage * _largestMean * _problem.MaxWeight);
    }

    /// <summary>The rough size of the imbalance on which returns act, now or after compounding.</summary>
    private double Leverage(double expectedGain) =>
        Math.Abs(_problem.Book.Imbalance) + (_problem.Book.Total + Math.Abs(expectedGain)) * Math.Min(1, _totalDrift);

    private SolverResult Minimise(Span<double> weights)
    {
        var point = _point.AsSpan(0, weights.Length);
        var furthest = 0.0;
        for (var i = 0; i < point.Length; i++)
        {
            point[i] = weights[i] / _problem.MaxWeight * _box.Upper[i];
            furthest = Math.Max(furthest, point[i]);
        }

        // A first move that stops short of the zero plan, which is stationary with equal sleeves and a trap on the losing side.
        var exit = _minimiser.Minimise(this, _box, point, furthest > 0 ? furthest / 2 : 0.25);
        ToWeights(point, weights);
        if (exit != SolverExit.Converged)
        {
            // The last point evaluated may have been a rejected one.
            _moments = Score(weights);
        }

        return new SolverResult(_moments.Gain, exit, Evaluations);
    }

    private void ToWeights(ReadOnlySpan<double> point, Span<double> weights)
    {
        for (var i = 0; i < point.Length; i++)
        {
            weights[i] = point[i] / _box.Upper[i] * _problem.MaxWeight;
        }
    }
}

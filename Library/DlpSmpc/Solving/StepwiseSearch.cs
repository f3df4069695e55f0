#nullable enable
using System;

namespace DlpSmpc;

/// <summary>Looks for the best plan when each step has its own forecast, by L-BFGS-B from the starts that can lead to it.</summary>
/// <remarks>
/// A plan gains by driving the sleeves apart, upwards through the steps of positive mean or downwards through the
/// others. Each side has one spread-out maximum, and with nearly equal sleeves also maxima with one high weight.
/// That picture comes from search, not proof (docs/solvers.md).
/// </remarks>
internal sealed class StepwiseSearch
{
    /// <summary>The most steps to try as the one high weight.</summary>
    private const int MaxPeaks = 6;

    /// <summary>Against the larger sleeve, a start is climbed from only if its expected gain pays for 3% of its risk.</summary>
    private const double LeastPromise = -0.97;

    private readonly PlanClimber _climber = new();
    private double[] _trial = Array.Empty<double>(), _start = Array.Empty<double>(), _promise = Array.Empty<double>();

    /// <summary>Each step's mean and mean/variance on the side in hand, and 0 for the steps of the other side.</summary>
    private double[] _means = Array.Empty<double>(), _shape = Array.Empty<double>();

    private PlanProblem _problem;
    private SolverResult _best;

    private Span<double> Trial => _trial.AsSpan(0, _problem.Horizon);

    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        weights.Clear();
        double rise = 0, fall = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            var drift = problem[i].Mean * problem.MaxWeight;
            (rise, fall) = drift > 0 ? (rise + drift, fall) : (rise, fall - drift);
        }

        // With drift m = Σ weight·mean and means within ±100%, the expected gain is at most V_L·(eᵐ − 1) + V_S·(e⁻ᵐ − 1).
        // That is positive only where m is beyond both 0 and log(V_S / V_L).
        var breakEven = Math.Log(problem.Book.ShortSleeve / problem.Book.LongSleeve);
        double leastRise = Math.Max(0, breakEven), leastFall = Math.Max(0, -breakEven);
        _best = new SolverResult(0, SolverExit.Converged, 0);
        if (!(rise > leastRise || fall > leastFall))
        {
            return _best;
        }

        _problem = problem;
        _climber.Load(problem);
        if (weights.Length > _trial.Length)
        {
            (_trial, _start, _promise) = (new double[weights.Length], new double[weights.Length], new double[weights.Length]);
            (_means, _shape) = (new double[weights.Length], new double[weights.Length]);
        }

        SearchSide(1, leastRise, rise, weights);
        SearchSide(-1, leastFall, fall, weights);
        return _best with { Evaluations = _climber.Evaluations };
    }

    /// <summary>Searches the plans whose drift, times <paramref name="sign"/>, lies between the two limits.</summary>
    private void SearchSide(int sign, double leastDrift, double mostDrift, Span<double> best)
    {
        if (!(mostDrift > leastDrift))
        {
            return;
        }

        // The level from which every step that adds to the drift is at the cap.
        var topLevel = 0.0;
        for (var i = 0; i < best.Length; i++)
        {
            var step = _problem[i];
            _means[i] = Math.Max(0, sign * step.Mean);
            _shape[i] = _means[i] > 1e-100 ? _means[i] / (step.Variance + 1e-6 * step.Mean * step.Mean) : 0;
            var matters = _means[i] * _problem.MaxWeight > 1e-4 * mostDrift && _shape[i] > 1e-300;
            topLevel = matters ? Math.Max(topLevel, _problem.MaxWeight / _shape[i]) : topLevel;
        }

        if (TryStart(topLevel, leastDrift))
        {
            Climb(best);
            SearchPeaks(best);
        }
    }

    /// <summary>Halves the level until the gain is past its peak, and leaves the best plan in <see cref="Trial"/>. False if none has promise.</summary>
    private bool TryStart(double level, double leastDrift)
    {
        var mustCompound = leastDrift > 0;
        var bestScore = double.NegativeInfinity;
        var start = _start.AsSpan(0, _problem.Horizon);
        start.Clear();
        for (; Spread(level, out var leader) > leastDrift; level /= 2)
        {
            var moments = mustCompound ? Reply(leader) : _climber.Score(Trial);
            if (moments.Gain > 0 && moments.Gain < bestScore)
            {
                break;
            }

            // Among losing plans the gain would favour the smallest, so those rank by how nearly they pay for their risk.
            var score = moments.Gain > 0 ? moments.Gain : moments.Gain / (_problem.RiskAversion * moments.Variance);
            if (score > bestScore)
            {
                bestScore = score;
                Trial.CopyTo(start);
            }
        }

        start.CopyTo(Trial);
        return !mustCompound || bestScore > LeastPromise;
    }

    /// <summary>
    /// Writes weights of level·mean/variance, up to the cap, which give the least Σ weight²·variance for their drift.
    /// Returns that drift, and the step that adds the most to it.
    /// </summary>
    private double Spread(double level, out int leader)
    {
        var trial = Trial;
        double drift = 0, most = 0;
        leader = 0;
        for (var i = 0; i < trial.Length; i++)
        {
            trial[i] = Math.Min(_problem.MaxWeight, level * _shape[i]);
            var part = trial[i] * _means[i];
            drift += part;
            (leader, most) = part > most ? (i, part) : (leader, most);
        }

        return drift;
    }

    /// <summary>
    /// Sets one weight to its best, given the others. Against the larger sleeve a step pays only by compounding with
    /// the others, so its own mean and variance are no guide to its weight.
    /// </summary>
    private PlanMoments Reply(int step)
    {
        var trial = Trial;
        trial[step] = 0;
        var rest = _climber.Moments(trial);
        trial[step] = new PairObjective(rest, _problem[step], _problem.RiskAversion).BestReply(0, _problem.MaxWeight);
        rest.Advance(_problem[step], trial[step]);
        return rest.Score(_problem.RiskAversion);
    }

    /// <summary>Where the spread-out plan in <see cref="Trial"/> leaves room for it, climbs from plans of a single weight.</summary>
    private void SearchPeaks(Span<double> best)
    {
        var trial = Trial;
        double sum = 0, heaviest = 0;
        foreach (var weight in trial)
        {
            (sum, heaviest) = (sum + weight, Math.Max(heaviest, weight));
        }

        var imbalance = Math.Abs(_problem.Book.Imbalance);
        var lean = imbalance / _problem.Book.Total;
        for (var i = 0; i < trial.Length; i++)
        {
            // The test of OneForecastSearch.UnevenMayWin, with more room.
            var step = _problem[i];
            var alone = WeightAlone(i);
            var mayWin = trial[i] < alone && sum < 6 * alone && lean * lean < 2 * (step.Mean * step.Mean + step.Variance) * alone * heaviest;
            _promise[i] = mayWin ? alone * (_means[i] - _problem.RiskAversion * step.Variance * alone * imbalance) : 0;
        }

        for (var tries = 0; tries < MaxPeaks; tries++)
        {
            var peak = 0;
            for (var i = 1; i < trial.Length; i++)
            {
                peak = _promise[i] > _promise[peak] ? i : peak;
            }

            if (!(_promise[peak] > 0))
            {
                return;
            }

            _promise[peak] = 0;
            trial.Clear();
            trial[peak] = WeightAlone(peak);
            Climb(best);
        }
    }

    /// <summary>The best weight for a step when all the others are 0.</summary>
    private double WeightAlone(int step) => _means[step] > 0
        ? Math.Min(_problem.MaxWeight, _means[step] / (2 * _problem.RiskAversion * _problem[step].Variance * Math.Abs(_problem.Book.Imbalance)))
        : 0;

    private void Climb(Span<double> best)
    {
        var result = _climber.Climb(Trial);

        // A climb that failed might have led higher, so its failure stands whichever plan wins.
        var exit = result.Failed ? result.Exit : _best.Exit;
        if (result.Gain > _best.Gain * (1 + 1e-12) && double.IsFinite(result.Gain))
        {
            Trial.CopyTo(best);
            _best = result;
        }

        _best = _best with { Exit = exit };
    }
}

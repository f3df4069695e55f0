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

    private readonly PlanClimber _climber = new();
    private double[] _trial = Array.Empty<double>(), _means = Array.Empty<double>(), _shape = Array.Empty<double>(), _promise = Array.Empty<double>();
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

        // With drift m = Σ weight·mean, the expected gain is at most V_L·(eᵐ − 1) + V_S·(e⁻ᵐ − 1). That is positive only
        // where m is beyond both 0 and log(V_S / V_L).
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
            (_trial, _means, _shape, _promise) = (new double[weights.Length], new double[weights.Length], new double[weights.Length], new double[weights.Length]);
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

        for (var i = 0; i < best.Length; i++)
        {
            var step = _problem[i];
            _means[i] = Math.Max(0, sign * step.Mean);
            _shape[i] = _means[i] > 1e-100 ? _means[i] / (step.Variance + 1e-6 * step.Mean * step.Mean) : 0;
        }

        var drift = BestDrift(leastDrift, mostDrift);
        if (drift > 0)
        {
            Spread(drift, mustCompound: leastDrift > 0);
            Climb(best);
            if (leastDrift == 0)
            {
                SearchPeaks(best);
            }
        }
    }

    /// <summary>The most promising of the drifts most, most/2, most/4 and so on, or 0 if none promises a gain.</summary>
    private double BestDrift(double least, double most)
    {
        double best = 0, bestScore = double.NegativeInfinity;

        // Where each step is limited to half the drift, it takes twice the most to put every weight at the cap.
        for (var drift = Math.Min(least > 0 ? 2 * most : most, double.MaxValue); drift > least; drift /= 2)
        {
            Spread(drift, mustCompound: least > 0);
            var moments = _climber.Score(Trial);
            if (moments.Gain > 0 && moments.Gain < bestScore)
            {
                break;
            }

            // Among losing plans the gain would favour the smallest, so those rank by how nearly they pay for their risk.
            var score = moments.Gain > 0 ? moments.Gain : moments.Gain / (_problem.RiskAversion * moments.Variance);
            (best, bestScore) = score > bestScore ? (drift, score) : (best, bestScore);
        }

        return least == 0 || bestScore > -0.97 ? best : 0;
    }

    /// <summary>Writes the plan of least Σ weight²·variance with this drift: weights in proportion to mean/variance, up to the cap.</summary>
    /// <param name="drift">Σ weight·mean. If the limits don't allow it, every weight is at its limit.</param>
    /// <param name="mustCompound">Whether to limit each step to half the drift. Against the larger sleeve no step gains alone.</param>
    private void Spread(double drift, bool mustCompound)
    {
        var trial = Trial;
        for (var i = 0; i < trial.Length; i++)
        {
            trial[i] = _shape[i] == 0 ? 0 : mustCompound ? Math.Min(_problem.MaxWeight, drift / (2 * _means[i])) : _problem.MaxWeight;
        }

        // The drift is concave and piecewise linear in the level, so Newton's method from 0 reaches it exactly.
        double level, next = 0;
        do
        {
            level = Math.Min(next, double.MaxValue);
            double limited = 0, rate = 0;
            for (var i = 0; i < trial.Length; i++)
            {
                (limited, rate) = level * _shape[i] >= trial[i] ? (limited + trial[i] * _means[i], rate) : (limited, rate + _shape[i] * _means[i]);
            }

            next = rate > 0 ? (drift - limited) / rate : level;
        }
        while (next > level && level < double.MaxValue);

        for (var i = 0; i < trial.Length; i++)
        {
            trial[i] = Math.Min(trial[i], level * _shape[i]);
        }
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

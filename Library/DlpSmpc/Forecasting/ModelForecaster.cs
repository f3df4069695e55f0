#nullable enable
using System;

namespace DlpSmpc;

/// <summary>
/// A separate forecast for each step, from an AR(1) mean, a GARCH(1,1) variance or both. The part that has no model
/// stays the paper's rolling estimate. Not in the paper.
/// </summary>
internal sealed class ModelForecaster : IForecaster
{
    /// <summary>Keeps the AR model stationary.</summary>
    private const double MaxMemory = 0.99;

    private readonly int _rollingWindow;
    private readonly bool _hasAr;
    private readonly Garch? _garch;
    private readonly double[] _residuals;

    public ModelForecaster(ControllerSettings settings)
    {
        _rollingWindow = settings.Window;
        _hasAr = settings.Forecaster != ForecastModel.Garch;
        _garch = settings.Forecaster == ForecastModel.Ar ? null : new Garch(settings.FitWindow);
        _residuals = new double[settings.FitWindow];
        Window = Math.Max(settings.Window, settings.FitWindow);
    }

    public int Window { get; }

    public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
    {
        var rolling = RollingForecaster.Estimate(returns[^_rollingWindow..]);
        var sample = returns[^_residuals.Length..];
        var (intercept, memory) = _hasAr ? FitAr(sample) : (RollingForecaster.Estimate(sample).Mean, 0);
        var (shockVariance, converged) = (0.0, true);
        if (_garch is not null)
        {
            var first = _hasAr ? 1 : 0;
            for (var i = first; i < sample.Length; i++)
            {
                _residuals[i] = sample[i] - intercept - (_hasAr ? memory * sample[i - 1] : 0);
            }

            converged = _garch.Fit(_residuals.AsSpan(first)) == SolverExit.Converged;
            shockVariance = _garch.NextVariance;
        }

        double mean = sample[^1], variance = 0;
        for (var step = 0; step < steps.Length; step++)
        {
            mean = _hasAr ? intercept + memory * mean : rolling.Mean;
            variance = _garch is null ? rolling.Variance : shockVariance + memory * memory * variance;
            shockVariance = _garch?.Revert(shockVariance) ?? 0;
            steps[step] = new Forecast(mean, variance);
        }

        return converged;
    }

    /// <summary>Least squares for r(t) = intercept + memory·r(t − 1).</summary>
    private static (double Intercept, double Memory) FitAr(ReadOnlySpan<double> returns)
    {
        var before = RollingForecaster.Estimate(returns[..^1]);
        var after = RollingForecaster.Estimate(returns[1..]);
        var products = 0.0;
        for (var i = 1; i < returns.Length; i++)
        {
            products += (returns[i - 1] - before.Mean) * (returns[i] - after.Mean);
        }

        var memory = before.Variance > 0 ? Math.Clamp(products / (returns.Length - 2) / before.Variance, -MaxMemory, MaxMemory) : 0;
        return (after.Mean - memory * before.Mean, memory);
    }

    /// <summary>
    /// GARCH(1,1) by Gaussian quasi-maximum likelihood, with the long-run variance fixed at the residuals' mean square.
    /// The unknowns are the persistence α + β and α's share of it, so that the constraints are a box.
    /// </summary>
    private sealed class Garch : ISmoothFunction
    {
        private static readonly double[] StartPersistences = { 0.3, 0.8, 0.95, 0.99 }, StartShares = { 0.03, 0.15, 0.6 };

        private readonly Lbfgsb _minimiser = new(2);
        private readonly Box _box = new(new[] { 0.0, 0.0 }, new[] { 0.999, 1.0 });

        /// <summary>The squared residuals, in units of the long-run variance.</summary>
        private readonly double[] _squares;
        private int _count;
        private double _longRunVariance, _persistence, _lastVariance;

        public Garch(int capacity) => _squares = new double[capacity];

        /// <summary>The variance of the next residual.</summary>
        public double NextVariance => _longRunVariance * _lastVariance;

        /// <summary>The variance expected one step after a step with this one.</summary>
        public double Revert(double variance) => _longRunVariance + _persistence * (variance - _longRunVariance);

        /// <summary>Always starts from the same grid, never from the last fit, so that a restart changes nothing.</summary>
        public SolverExit Fit(ReadOnlySpan<double> residuals)
        {
            (_count, _longRunVariance) = (residuals.Length, 0);
            foreach (var residual in residuals)
            {
                _longRunVariance += residual * residual / _count;
            }

            if (_longRunVariance == 0)
            {
                return SolverExit.Converged;
            }

            for (var i = 0; i < _count; i++)
            {
                _squares[i] = residuals[i] * residuals[i] / _longRunVariance;
            }

            Span<double> best = stackalloc double[2], trial = stackalloc double[2], gradient = stackalloc double[2];
            var lowest = double.PositiveInfinity;
            foreach (var persistence in StartPersistences)
            {
                foreach (var share in StartShares)
                {
                    (trial[0], trial[1]) = (persistence, share);
                    var value = Evaluate(trial, gradient).Value;
                    if (value < lowest)
                    {
                        lowest = value;
                        trial.CopyTo(best);
                    }
                }
            }

            var exit = _minimiser.Minimise(this, _box, best, firstMove: 0.02);
            Evaluate(best, gradient);
            _persistence = best[0];
            return exit;
        }

        /// <summary>The mean of log h + e²/h over the sample. It leaves the next step's h in <see cref="_lastVariance"/>.</summary>
        public Sample Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            double alpha = x[0] * x[1], beta = x[0] - alpha;
            double variance = 1, varianceByAlpha = 0, varianceByBeta = 0;
            double loss = 0, byAlpha = 0, byBeta = 0, product = 1;
            for (var i = 0; i < _count; i++)
            {
                double square = _squares[i], inverse = 1 / variance;
                var byVariance = inverse * (1 - square * inverse);
                loss += square * inverse;
                byAlpha += byVariance * varianceByAlpha;
                byBeta += byVariance * varianceByBeta;

                // One logarithm serves 32 variances. Each lies within [0.001, count], so their product can't overflow.
                product *= variance;
                if (i % 32 == 31 || i == _count - 1)
                {
                    (loss, product) = (loss + Math.Log(product), 1);
                }

                varianceByAlpha = square - 1 + beta * varianceByAlpha;
                varianceByBeta = variance - 1 + beta * varianceByBeta;
                variance = 1 - x[0] + alpha * square + beta * variance;
            }

            _lastVariance = variance;
            gradient[0] = (x[1] * byAlpha + (1 - x[1]) * byBeta) / _count;
            gradient[1] = x[0] * (byAlpha - byBeta) / _count;
            return new Sample(loss / _count, Noise: 1e-13 * (1 + Math.Abs(loss / _count)), FlatSlope: 1e-9);
        }
    }
}

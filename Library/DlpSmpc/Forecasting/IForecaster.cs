#nullable enable
using System;

namespace DlpSmpc;

/// <summary>
/// Predicts the returns of the coming bars. The answer must depend on the given returns alone: the controller
/// stores those, which is what lets any forecaster survive a restart.
/// </summary>
public interface IForecaster
{
    /// <summary>How many past returns it needs, from 1 to 100,000. Until they exist the weight is 0.</summary>
    int Window { get; }

    /// <summary>Fills <paramref name="steps"/>, next bar first.</summary>
    /// <param name="returns">The last <see cref="Window"/> simple returns, oldest first.</param>
    /// <param name="steps">One entry for each bar of the horizon.</param>
    /// <returns>False if a model's fit didn't converge. The steps are used all the same, and the bar counts as a solver failure.</returns>
    bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps);
}

/// <summary>The mean and variance of one bar's simple return. Both are finite, and the variance is never negative.</summary>
public readonly record struct Forecast
{
    /// <summary>Creates a forecast.</summary>
    public Forecast(double mean, double variance)
    {
        InvalidInputException.Require(double.IsFinite(mean), "A forecast's mean", "finite", mean);
        InvalidInputException.Require(variance is >= 0 and <= double.MaxValue, "A forecast's variance", "finite and at least 0", variance);
        Mean = mean;
        Variance = variance;
    }

    /// <summary>The expected return (μ).</summary>
    public double Mean { get; }

    /// <summary>Its variance (σ²).</summary>
    public double Variance { get; }
}

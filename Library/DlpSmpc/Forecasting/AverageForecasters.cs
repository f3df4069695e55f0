#nullable enable
using System;

namespace DlpSmpc;

/// <summary>The paper's forecast: the window's mean and sample variance, for every step.</summary>
internal sealed class RollingForecaster : IForecaster
{
    public RollingForecaster(int window) => Window = window;

    public int Window { get; }

    public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
    {
        steps.Fill(Estimate(returns));
        return true;
    }

    /// <summary>Two passes rather than running sums, so that no rounding outlives the window.</summary>
    public static Forecast Estimate(ReadOnlySpan<double> returns)
    {
        var sum = 0.0;
        foreach (var value in returns)
        {
            sum += value;
        }

        var mean = sum / returns.Length;
        var squares = 0.0;
        foreach (var value in returns)
        {
            squares += (value - mean) * (value - mean);
        }

        return new Forecast(mean, squares / (returns.Length - 1));
    }
}

/// <summary>An exponentially weighted mean and unbiased variance, for every step. Not in the paper.</summary>
internal sealed class EwmaForecaster : IForecaster
{
    private readonly double _decay;

    /// <summary>The weights have the mean age of a rolling window of <paramref name="span"/> returns.</summary>
    public EwmaForecaster(int span)
    {
        _decay = (span - 1.0) / (span + 1);

        // Five spans hold all but e⁻¹⁰ of the weight.
        Window = Math.Min(5 * span, ControllerSettings.MaxWindow);
    }

    public int Window { get; }

    public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
    {
        double sum = 0, weights = 0, squaredWeights = 0, squares = 0;
        foreach (var value in returns)
        {
            (sum, weights, squaredWeights) = (_decay * sum + value, _decay * weights + 1, _decay * _decay * squaredWeights + 1);
        }

        var mean = sum / weights;
        foreach (var value in returns)
        {
            squares = _decay * squares + (value - mean) * (value - mean);
        }

        steps.Fill(new Forecast(mean, squares / (weights - squaredWeights / weights)));
        return true;
    }
}

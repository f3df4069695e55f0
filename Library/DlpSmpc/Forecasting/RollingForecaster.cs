#nullable enable
using System;

namespace DlpSmpc;

/// <summary>The paper's forecast: the window's mean and sample variance, for every step.</summary>
internal sealed class RollingForecaster : IForecaster
{
    public RollingForecaster(int window) => Window = window;

    public int Window { get; }

    public void Predict(ReadOnlySpan<double> returns, Span<Forecast> steps) => steps.Fill(Estimate(returns));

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

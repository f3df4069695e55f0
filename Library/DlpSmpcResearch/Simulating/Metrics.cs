namespace DlpSmpcResearch;

/// <summary>Performance from per-bar simple returns at a zero risk-free rate. Returns and drawdowns are fractions.</summary>
public sealed record Metrics
{
    internal Metrics()
    {
    }

    /// <summary>The last value over the first, less 1.</summary>
    public double TotalReturn { get; internal init; }

    /// <summary>The mean return over its sample deviation, annualised. Null if the deviation is 0 or undefined.</summary>
    public double? Sharpe { get; internal init; }

    /// <summary>The mean return over the root mean square of min(r, 0) across all bars, annualised. Null if no bar lost.</summary>
    public double? Sortino { get; internal init; }

    /// <summary>The deepest fall from a peak, the opening value included.</summary>
    public double MaxDrawdown { get; internal init; }

    /// <summary>The sample deviation of returns, annualised. Null for a single return.</summary>
    public double? Volatility { get; internal init; }
}

/// <summary>Gathers <see cref="Metrics"/> from an account's values, one at a time and in constant space.</summary>
internal struct MetricsTally(double opening)
{
    /// <summary>Returns that differ by less than this differ by rounding alone, and give no ratio.</summary>
    private const double RoundingNoise = 1e-14;

    private readonly double _opening = opening;
    private double _last = opening, _peak = opening, _drawdown, _mean, _squares, _lossSquares;
    private int _count;

    /// <summary>Takes the next value. The one before it must be above 0.</summary>
    public void Add(double value)
    {
        var change = value / _last - 1;
        var offset = change - _mean;
        _mean += offset / ++_count;
        _squares += offset * (change - _mean);
        _lossSquares += change < 0 ? change * change : 0;
        _peak = Math.Max(_peak, value);
        _drawdown = Math.Max(_drawdown, 1 - value / _peak);
        _last = value;
    }

    public readonly Metrics Finish(double barsPerYear)
    {
        var scale = Math.Sqrt(barsPerYear);
        double? deviation = _count > 1 ? Math.Sqrt(_squares / (_count - 1)) : null;
        var downside = Math.Sqrt(_lossSquares / _count);
        return new Metrics
        {
            TotalReturn = _last / _opening - 1,
            Sharpe = deviation > RoundingNoise ? _mean / deviation * scale : null,
            Sortino = downside > RoundingNoise ? _mean / downside * scale : null,
            MaxDrawdown = _drawdown,
            Volatility = deviation * scale,
        };
    }
}

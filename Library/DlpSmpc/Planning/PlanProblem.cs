#nullable enable
using System;

namespace DlpSmpc;

/// <summary>
/// One bar's problem: choose a weight in [0, <see cref="MaxWeight"/>] for each step of the horizon so as to
/// maximise the book's expected gain less <see cref="RiskAversion"/> times its variance.
/// </summary>
public readonly struct PlanProblem
{
    /// <summary>The longest horizon accepted.</summary>
    public const int MaxHorizon = 1000;

    private readonly Forecast _first;
    private readonly ReadOnlyMemory<Forecast> _steps;

    /// <summary>A problem with one forecast for the whole horizon.</summary>
    public PlanProblem(Book book, Forecast forecast, int horizon, double riskAversion, double maxWeight = 1)
    {
        InvalidInputException.Require(horizon is >= 1 and <= MaxHorizon, "horizon", "from 1 to 1000", horizon);
        InvalidInputException.Require(riskAversion is > 0 and <= double.MaxValue, "gamma", "finite and above 0", riskAversion);
        InvalidInputException.Require(maxWeight is > 0 and <= 1, "maxWeight", "above 0 and at most 1", maxWeight);
        Book = book;
        Horizon = horizon;
        RiskAversion = riskAversion;
        MaxWeight = maxWeight;
        _first = forecast;
        _steps = default;
    }

    /// <summary>A problem with a forecast for each step. The forecasts are not copied.</summary>
    public PlanProblem(Book book, ReadOnlyMemory<Forecast> steps, double riskAversion, double maxWeight = 1)
        : this(book, steps.IsEmpty ? default : steps.Span[0], steps.Length, riskAversion, maxWeight)
    {
        foreach (var step in steps.Span)
        {
            if (step.Mean != _first.Mean || step.Variance != _first.Variance)
            {
                _steps = steps;
                break;
            }
        }
    }

    /// <summary>The sleeves now.</summary>
    public Book Book { get; }

    /// <summary>The number of steps planned (H).</summary>
    public int Horizon { get; }

    /// <summary>The price of variance, per unit of model money (γ).</summary>
    public double RiskAversion { get; }

    /// <summary>The cap on every weight (w_max).</summary>
    public double MaxWeight { get; }

    /// <summary>Whether all steps share a forecast, so that every ordering of a plan scores the same.</summary>
    internal bool HasOneForecast => _steps.IsEmpty;

    /// <summary>The forecast for a step, counted from 0.</summary>
    public Forecast this[int step] => HasOneForecast ? _first : _steps.Span[step];

    /// <summary>Throws unless a plan of this length has one weight for each step.</summary>
    internal void RequirePlanLength(int length) =>
        InvalidInputException.Require(length == Horizon && length > 0, "A plan's length", "the horizon", length);

    /// <summary>Among orderings that score the same, puts the smallest weight first.</summary>
    internal void BreakTies(Span<double> weights)
    {
        if (HasOneForecast)
        {
            weights.Sort();
        }
    }
}

#nullable enable
using System;
using System.Runtime.CompilerServices;

namespace DlpSmpc;

/// <summary>What a plan is forecast to do to the book's total by the end of the horizon.</summary>
/// <param name="ExpectedGain">E[y] − V, in model money.</param>
/// <param name="Variance">var(y).</param>
/// <param name="Gain">The objective less the present total, J − V: expected gain less γ times the variance.</param>
public readonly record struct PlanMoments(double ExpectedGain, double Variance, double Gain);

/// <summary>The mean-variance objective and its exact gradient, in O(H) time and without allocation.</summary>
/// <remarks>
/// The paper's variance, E[y²] − E[y]², loses most of its digits when returns are small. This carries the mean and
/// covariance of the sleeves' sum and difference forward instead, and takes the gradient by one backward pass.
/// </remarks>
public static class Objective
{
    /// <summary>Scores a plan of one weight for each step.</summary>
    public static PlanMoments Evaluate(in PlanProblem problem, ReadOnlySpan<double> weights)
    {
        problem.RequirePlanLength(weights.Length);
        var state = new BookMoments(problem.Book);
        for (var step = 0; step < weights.Length; step++)
        {
            state.Advance(problem[step], weights[step]);
        }

        return state.Score(problem.RiskAversion);
    }

    /// <summary>Scores a plan and writes the gradient of its gain with respect to each weight.</summary>
    public static PlanMoments Evaluate(in PlanProblem problem, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        problem.RequirePlanLength(weights.Length);
        problem.RequirePlanLength(gradient.Length);
        Span<BookMoments> trace = stackalloc BookMoments[weights.Length];
        var moments = Forward(problem, weights, trace);
        Backward(problem, weights, trace, 1, gradient);
        return moments;
    }

    /// <summary>Scores a plan, leaving in <paramref name="trace"/> the moments before each step.</summary>
    internal static PlanMoments Forward(in PlanProblem problem, ReadOnlySpan<double> weights, Span<BookMoments> trace)
    {
        var state = new BookMoments(problem.Book);
        for (var step = 0; step < weights.Length; step++)
        {
            trace[step] = state;
            state.Advance(problem[step], weights[step]);
        }

        return state.Score(problem.RiskAversion);
    }

    /// <summary>The gradient of meanFactor·E[y] − γ·var(y), from the trace that <see cref="Forward"/> left.</summary>
    internal static void Backward(
        in PlanProblem problem, ReadOnlySpan<double> weights, ReadOnlySpan<BookMoments> trace, double meanFactor, Span<double> gradient)
    {
        // Each "by" is the objective's derivative with respect to that moment, after the current step.
        double bySum = meanFactor, byDifference = 0;
        double bySumVariance = -problem.RiskAversion, byDifferenceVariance = 0, byCovariance = 0;
        for (var step = weights.Length - 1; step >= 0; step--)
        {
            ref readonly var m = ref trace[step];
            var forecast = problem[step];
            var weight = weights[step];
            var drift = weight * forecast.Mean;
            var noise = weight * weight * forecast.Variance;
            var square = drift * drift + noise;

            var bySquare = bySumVariance * m.DifferenceVariance + byDifferenceVariance * m.SumVariance + byCovariance * m.Covariance;
            var byDrift = bySum * m.Difference + byDifference * m.Sum + 2 * drift * bySquare
                + 2 * m.Covariance * (bySumVariance + byDifferenceVariance) + byCovariance * (m.SumVariance + m.DifferenceVariance);
            var byNoise = bySquare + bySumVariance * m.Difference * m.Difference
                + byDifferenceVariance * m.Sum * m.Sum + byCovariance * m.Sum * m.Difference;
            gradient[step] = forecast.Mean * byDrift + 2 * weight * forecast.Variance * byNoise;

            (bySum, byDifference) = (
                bySum + drift * byDifference + noise * (2 * byDifferenceVariance * m.Sum + byCovariance * m.Difference),
                byDifference + drift * bySum + noise * (2 * bySumVariance * m.Difference + byCovariance * m.Sum));
            (bySumVariance, byDifferenceVariance, byCovariance) = (
                bySumVariance + square * byDifferenceVariance + drift * byCovariance,
                byDifferenceVariance + square * bySumVariance + drift * byCovariance,
                (1 + square) * byCovariance + 2 * drift * (bySumVariance + byDifferenceVariance));
        }
    }
}

/// <summary>The first two moments of the sleeves' sum and difference, part way through a plan.</summary>
internal struct BookMoments
{
    public double Sum;
    public double Difference;
    public double SumVariance;
    public double DifferenceVariance;
    public double Covariance;

    /// <summary>The sum's growth so far, kept apart from the sum so that a small gain keeps its digits.</summary>
    private double _expectedGain;

    public BookMoments(Book book)
    {
        this = default;
        Sum = book.Total;
        Difference = book.Imbalance;
    }

    /// <summary>One step of sum += w·X·difference and difference += w·X·sum, with X independent of both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(Forecast forecast, double weight)
    {
        var drift = weight * forecast.Mean;
        var noise = weight * weight * forecast.Variance;
        var square = drift * drift + noise;
        (SumVariance, DifferenceVariance, Covariance) = (
            SumVariance + 2 * drift * Covariance + square * DifferenceVariance + noise * Difference * Difference,
            DifferenceVariance + 2 * drift * Covariance + square * SumVariance + noise * Sum * Sum,
            (1 + square) * Covariance + drift * (SumVariance + DifferenceVariance) + noise * Sum * Difference);
        _expectedGain += drift * Difference;
        (Sum, Difference) = (Sum + drift * Difference, Difference + drift * Sum);
    }

    /// <summary>
    /// The moments of (c·sum + s·difference, s·sum + c·difference), for an independent random pair with
    /// E[c] = 1 + <paramref name="growth"/>, mean <paramref name="s"/>, and the given variances and covariance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly BookMoments Map(double growth, double s, double cc, double ss, double cs)
    {
        var c = 1 + growth;
        double sums = SumVariance + Sum * Sum, differences = DifferenceVariance + Difference * Difference, mixed = Covariance + Sum * Difference;
        var shared = 2 * (cs * mixed + c * s * Covariance);
        var gain = growth * Sum + s * Difference;
        return new BookMoments
        {
            _expectedGain = _expectedGain + gain,
            Sum = Sum + gain,
            Difference = c * Difference + s * Sum,
            SumVariance = cc * sums + ss * differences + c * c * SumVariance + s * s * DifferenceVariance + shared,
            DifferenceVariance = ss * sums + cc * differences + s * s * SumVariance + c * c * DifferenceVariance + shared,
            Covariance = (cc + ss) * mixed + cs * (sums + differences) + (c * c + s * s) * Covariance + c * s * (SumVariance + DifferenceVariance),
        };
    }

    public readonly PlanMoments Score(double riskAversion) => new(_expectedGain, SumVariance, _expectedGain - riskAversion * SumVariance);
}

#nullable enable
using System;
using static DlpSmpc.InvalidInputException;

namespace DlpSmpc;

/// <summary>The rule that picks each bar's weight.</summary>
public enum WeightPolicy
{
    /// <summary>Stochastic model predictive control.</summary>
    Smpc,

    /// <summary>One weight throughout.</summary>
    Constant,

    /// <summary>The paper's w1: rises from 0 to 1.</summary>
    W1,

    /// <summary>The paper's w2: oscillates, fastest in the middle.</summary>
    W2,

    /// <summary>The paper's w3: high at both ends and near 0 in the middle.</summary>
    W3,

    /// <summary>Buy and hold: everything long, and none of the paper's cost.</summary>
    Hold,
}

/// <summary>The built-in forecasters. All but the first are ours, not the paper's.</summary>
public enum ForecastModel
{
    /// <summary>The window's mean and sample variance.</summary>
    Rolling,

    /// <summary>An exponentially weighted mean and variance.</summary>
    Ewma,

    /// <summary>An AR(1) mean, with the rolling variance.</summary>
    Ar,

    /// <summary>A GARCH(1,1) variance, with the rolling mean.</summary>
    Garch,

    /// <summary>An AR(1) mean, with a GARCH(1,1) variance fitted to its residuals.</summary>
    ArGarch,
}

/// <summary>Everything that, with the prices and the inception, decides the weights. The defaults are the paper's for BTC.</summary>
public sealed record ControllerSettings
{
    /// <summary>The longest estimation window accepted.</summary>
    public const int MaxWindow = 100_000;

    /// <summary>The rule that picks the weight.</summary>
    public WeightPolicy Policy { get; init; } = WeightPolicy.Smpc;

    /// <summary>The price of variance per unit of the model book, which opens at 100 (γ).</summary>
    public double RiskAversion { get; init; } = 0.1;

    /// <summary>The number of bars planned ahead (H).</summary>
    public int Horizon { get; init; } = 29;

    /// <summary>The number of past returns in the estimates (L).</summary>
    public int Window { get; init; } = 18;

    /// <summary>The long sleeve's share of the opening book (α).</summary>
    public double LongShare { get; init; } = 0.5;

    /// <summary>The paper's cost rate on each change of weight (ε). The model book pays it.</summary>
    public double Cost { get; init; }

    /// <summary>The weight of the constant policy.</summary>
    public double ConstantWeight { get; init; } = 0.5;

    /// <summary>The number of returns that w1, w2 and w3 span (N). Those policies need it; later bars keep the last weight.</summary>
    public int ScheduleBars { get; init; }

    /// <summary>The lowest return thought possible in one bar (X_min).</summary>
    public double MinReturn { get; init; } = -0.5;

    /// <summary>The highest return thought possible in one bar (X_max).</summary>
    public double MaxReturn { get; init; } = 0.5;

    /// <summary>The solver's name: "global" or "lbfgsb". DlpSmpcResearch adds the paper's three heuristics.</summary>
    public string Solver { get; init; } = "global";

    /// <summary>The number of books that run side by side, netted into one position. Not in the paper.</summary>
    public int Tranches { get; init; } = 1;

    /// <summary>Bars between re-splits of a tranche's total into its sleeves, or 0 for never. Not in the paper.</summary>
    public int ResplitEvery { get; init; }

    /// <summary>Whether γ is scaled by 100 / V, so that exposure doesn't fade as the book grows. Not in the paper.</summary>
    public bool RelativeRisk { get; init; }

    /// <summary>The rate on net notional that the objective expects to pay, or 0 to ignore costs. Not in the paper.</summary>
    public double TradeCost { get; init; }

    /// <summary>The source of the forecasts.</summary>
    public ForecastModel Forecaster { get; init; } = ForecastModel.Rolling;

    /// <summary>The number of past returns that AR and GARCH are fitted to.</summary>
    public int FitWindow { get; init; } = 250;

    /// <summary>The cap on the weight (w_max): the most that keeps both sleeves alive within the return bounds, and at most 1.</summary>
    public double MaxWeight => Math.Min(1, Math.Min(1 / (Cost - MinReturn), 1 / (MaxReturn + Cost)));

    /// <summary>Whether the policy is w1, w2 or w3, and so needs <see cref="ScheduleBars"/>.</summary>
    public bool IsSchedule => Policy is WeightPolicy.W1 or WeightPolicy.W2 or WeightPolicy.W3;

    /// <summary>Throws <see cref="InvalidInputException"/>, naming the parameter, if any setting is out of range.</summary>
    public void Validate()
    {
        Require(Enum.IsDefined(Policy), "policy", "a known policy", (int)Policy);
        Require(RiskAversion is > 0 and <= 1e9, "gamma", "above 0 and at most 1e9", RiskAversion);
        Require(Horizon is >= 1 and <= PlanProblem.MaxHorizon, "horizon", "from 1 to 1000", Horizon);
        Require(Window is >= 2 and <= MaxWindow, "window", "from 2 to 100000", Window);
        Require(LongShare is >= 0 and <= 1, "alpha", "from 0 to 1", LongShare);
        Require(Cost is >= 0 and <= 1, "cost", "from 0 to 1", Cost);
        Require(MinReturn is > -1 and < 0, "min-return", "above -1 and below 0", MinReturn);
        Require(MaxReturn is > 0 and <= 1e6, "max-return", "above 0 and at most 1e6", MaxReturn);
        Require(ConstantWeight is >= 0 and <= 1, "weight", "from 0 to 1", ConstantWeight);
        if (Policy == WeightPolicy.Constant && ConstantWeight > MaxWeight)
        {
            Require(false, "weight", FormattableString.Invariant($"at most {MaxWeight}, the cap that the return bounds set"), ConstantWeight);
        }

        Require(ScheduleBars >= (IsSchedule ? 1 : 0), "schedule-bars", IsSchedule ? "at least 1 for w1, w2 and w3" : "at least 0", ScheduleBars);
        Require(Tranches is >= 1 and <= 256, "tranches", "from 1 to 256", Tranches);
        Require(ResplitEvery >= 0, "resplit-every", "at least 0", ResplitEvery);
        Require(Tranches == 1 || ResplitEvery >= Tranches, "resplit-every", "at least the number of tranches, so that they can be staggered", ResplitEvery);
        Require(Enum.IsDefined(Forecaster), "forecaster", "a known forecaster", (int)Forecaster);
        Require(FitWindow is >= 30 and <= 10_000, "fit-window", "from 30 to 10000", FitWindow);
        Require(TradeCost is >= 0 and <= 0.1, "trade-cost", "from 0 to 0.1", TradeCost);
        Require(TradeCost == 0 || Solver == "global", "trade-cost", "0 unless the solver is global", TradeCost);
    }
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>
/// The candidates of one search. They are numbered by γ, then horizon, then window, or by constant weight, and the lowest number
/// wins a tie.
/// </summary>
internal sealed class TuneGrid
{
    public const int MaxConfigurations = 1_000_000;
    public const string PaperGammas = "0.1:1:0.1", PaperHorizons = "2:50", PaperWindows = "5:60", DefaultWeights = "0.01:1:0.01";

    private TuneGrid(ControllerSettings shared, long count)
    {
        InvalidInputException.Require(count is >= 1 and <= MaxConfigurations, "The number of configurations", "from 1 to 1000000", count);
        Shared = shared;
        Count = (int)count;
    }

    /// <summary>The settings that all candidates have in common.</summary>
    public ControllerSettings Shared { get; }

    public int Count { get; }

    public double[] Gammas { get; private init; } = [];

    public int[] Horizons { get; private init; } = [];

    public int[] Windows { get; private init; } = [];

    public double[] Weights { get; private init; } = [];

    public bool IsConstant => Shared.Policy == WeightPolicy.Constant;

    /// <summary>The names, as flags and LEAN parameters, of the settings that are searched.</summary>
    public IReadOnlyList<string> Names => IsConstant ? ["weight"] : ["gamma", "horizon", "window"];

    public ControllerSettings this[int candidate] => IsConstant
        ? Shared with { ConstantWeight = Weights[candidate] }
        : At(Split(candidate));

    /// <summary>With a model for both the mean and the variance, the rolling window plays no part.</summary>
    public static bool UsesWindow(ControllerSettings shared) => shared.Forecaster != ForecastModel.ArGarch;

    /// <summary>SMPC over ranges in <see cref="TuneRange"/>'s form, by default the paper's.</summary>
    public static TuneGrid Smpc(ControllerSettings shared, string? gammas = null, string? horizons = null, string? windows = null)
    {
        var gamma = TuneRange.Numbers("gamma", gammas ?? PaperGammas);
        var horizon = TuneRange.Integers("horizon", horizons ?? PaperHorizons);
        var window = TuneRange.Integers("window", windows ?? (UsesWindow(shared) ? PaperWindows : $"{shared.Window}"));
        var count = (long)gamma.Length * horizon.Length * window.Length;
        return new TuneGrid(shared with { Policy = WeightPolicy.Smpc }, count) { Gammas = gamma, Horizons = horizon, Windows = window }.Validated();
    }

    /// <summary>The constant policy over a range of weights, by default every hundredth up to the cap.</summary>
    public static TuneGrid Constant(ControllerSettings shared, string? weights = null)
    {
        var values = TuneRange.Numbers("weight", weights ?? DefaultWeights);
        values = weights is null ? [.. values.Select(weight => Math.Min(weight, shared.MaxWeight)).Distinct()] : values;
        return new TuneGrid(shared with { Policy = WeightPolicy.Constant }, values.Length) { Weights = values }.Validated();
    }

    /// <summary>The number of the SMPC candidate at these positions along the three ranges.</summary>
    public int Candidate(int gamma, int horizon, int window) => (gamma * Horizons.Length + horizon) * Windows.Length + window;

    /// <summary>The inverse of <see cref="Candidate"/>.</summary>
    public (int Gamma, int Horizon, int Window) Split(int candidate) =>
        (candidate / Windows.Length / Horizons.Length, candidate / Windows.Length % Horizons.Length, candidate % Windows.Length);

    /// <summary>The past returns that a candidate needs before it trades. The first candidate needs the fewest and the last the most.</summary>
    public int History(int candidate) => IsConstant ? 0 : WeightRule.CreateForecaster(this[candidate]).Window;

    /// <summary>A candidate's values for <see cref="Names"/>, as text that the flags accept.</summary>
    public string[] Values(int candidate)
    {
        var settings = this[candidate];
        return [.. Names.Select(name => SettingsText.Fields.First(field => field.Name == name).Write(settings))];
    }

    /// <summary>A candidate in words, such as "gamma 0.1, horizon 29, window 18".</summary>
    public string Describe(int candidate) => string.Join(", ", Names.Zip(Values(candidate), (name, value) => $"{name} {value}"));

    private ControllerSettings At((int Gamma, int Horizon, int Window) place) =>
        Shared with { RiskAversion = Gammas[place.Gamma], Horizon = Horizons[place.Horizon], Window = Windows[place.Window] };

    /// <summary>Every range is in order, so the first and last candidates hold all the extremes.</summary>
    private TuneGrid Validated()
    {
        this[0].Validate();
        this[Count - 1].Validate();
        return this;
    }
}

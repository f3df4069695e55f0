#nullable enable
using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;

namespace DlpSmpc;

/// <summary>
/// Controller settings as named text: the command line's flags and the LEAN algorithm's parameters alike.
/// Parsing is strict and ignores the machine's locale.
/// </summary>
public static class SettingsText
{
    private const string PresetName = "preset";

    private static readonly Dictionary<string, ControllerSettings> Presets = new(StringComparer.OrdinalIgnoreCase)
    {
        ["BTC-USD"] = new(),
        ["ETH-USD"] = new() { Horizon = 11, Window = 15, ConstantWeight = 0.52 },
        ["TSLA"] = new() { RiskAversion = 0.2, Horizon = 12, Window = 16, ConstantWeight = 0.46 },
        ["AAPL"] = new() { Horizon = 17, Window = 40, ConstantWeight = 0.9 },
    };

    internal static readonly IReadOnlyList<Field> Fields = new[]
    {
        Choice("policy", "The rule that picks the weight: smpc, constant, w1, w2, w3 or hold.", s => s.Policy, (s, v) => s with { Policy = v }),
        Real("gamma", "Risk aversion, for a model book that opens at 100.", s => s.RiskAversion, (s, v) => s with { RiskAversion = v }),
        Whole("horizon", "Bars planned ahead.", s => s.Horizon, (s, v) => s with { Horizon = v }),
        Whole("window", "Past returns in the estimates.", s => s.Window, (s, v) => s with { Window = v }),
        Real("alpha", "The long sleeve's share of the opening book.", s => s.LongShare, (s, v) => s with { LongShare = v }),
        Real("cost", "The paper's cost rate on each change of weight.", s => s.Cost, (s, v) => s with { Cost = v }),
        Real("weight", "The constant policy's weight.", s => s.ConstantWeight, (s, v) => s with { ConstantWeight = v }),
        Whole("schedule-bars", "Returns that w1, w2 and w3 span; 0 is the whole run.", s => s.ScheduleBars, (s, v) => s with { ScheduleBars = v }),
        Real("min-return", "The lowest return thought possible in one bar.", s => s.MinReturn, (s, v) => s with { MinReturn = v }),
        Real("max-return", "The highest return thought possible in one bar; above 1 it caps the weight.", s => s.MaxReturn, (s, v) => s with { MaxReturn = v }),
        new("solver", "global, lbfgsb, annealing, evolution or basin-hopping.", s => s.Solver, (s, text) => s with { Solver = text.Trim().ToLowerInvariant() }),
        Whole("tranches", "Staggered books, netted into one position.", s => s.Tranches, (s, v) => s with { Tranches = v }),
        Whole("resplit-every", "Bars between re-splits of each tranche; 0 is never.", s => s.ResplitEvery, (s, v) => s with { ResplitEvery = v }),
        Switch("relative-risk", "Scale risk aversion to the book's present value.", s => s.RelativeRisk, (s, v) => s with { RelativeRisk = v }),
        Real("trade-cost", "The rate on net notional that the objective expects to pay.", s => s.TradeCost, (s, v) => s with { TradeCost = v }),
        Choice("forecaster", "rolling, ewma, ar, garch or ar-garch.", s => s.Forecaster, (s, v) => s with { Forecaster = v }),
        Whole("fit-window", "Past returns that ar and garch are fitted to.", s => s.FitWindow, (s, v) => s with { FitWindow = v }),
    };

    /// <summary>Every name that <see cref="Parse"/> reads.</summary>
    public static IReadOnlyList<string> Names { get; } = Fields.Select(field => field.Name).Prepend(PresetName).ToArray();

    /// <summary>
    /// Reads settings from text. "preset" gives the paper's settings for BTC-USD, ETH-USD, TSLA or AAPL, and the other
    /// names override it. Ranges are left to <see cref="ControllerSettings.Validate"/>.
    /// </summary>
    /// <param name="lookup">Gives a name's text, or null if it wasn't set.</param>
    public static ControllerSettings Parse(Func<string, string?> lookup)
    {
        var settings = lookup(PresetName) is { } preset ? Preset(preset) : new ControllerSettings();
        foreach (var field in Fields)
        {
            settings = lookup(field.Name) is { } text ? field.Read(settings, text) : settings;
        }

        return settings;
    }

    /// <summary>
    /// The settings that differ from the defaults, as text that <see cref="Parse"/> reads back exactly. Defaults are
    /// left out so that the text for given settings stays the same when a later release adds a setting.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Format(ControllerSettings settings)
    {
        var defaults = new ControllerSettings();
        var changed = Fields.Where(field => field.Write(settings) != field.Write(defaults));
        return new SortedDictionary<string, string>(changed.ToDictionary(field => field.Name, field => field.Write(settings)), StringComparer.Ordinal);
    }

    /// <summary>The paper's settings for BTC-USD, ETH-USD, TSLA or AAPL. "BTC" and "ETH" are accepted too.</summary>
    public static ControllerSettings Preset(string name) =>
        Presets.TryGetValue(name.Trim(), out var settings) || Presets.TryGetValue(name.Trim() + "-USD", out settings)
            ? settings
            : throw Unreadable(PresetName, name, "one of " + string.Join(", ", Presets.Keys));

    /// <summary>Reads a finite number with a decimal point and no thousands marks.</summary>
    public static double ParseNumber(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Unreadable(name, text, "a number such as 0.5");

    /// <summary>Reads a whole number. "10.0" counts, because LEAN's optimiser sends that.</summary>
    public static int ParseInteger(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value == Math.Floor(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw Unreadable(name, text, "a whole number below 2147483648");

    /// <summary>Reads true or false. 1 and 0 count, because LEAN's optimiser sends only numbers.</summary>
    public static bool ParseSwitch(string name, string text) => text.Trim().ToLowerInvariant() switch
    {
        "true" or "1" or "1.0" => true,
        "false" or "0" or "0.0" => false,
        _ => throw Unreadable(name, text, "true or false"),
    };

    /// <summary>Reads the name of an enum's member, written in lower case with a hyphen between its words.</summary>
    public static T ParseChoice<T>(string name, string text)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>();
        var index = Array.FindIndex(choices, choice => Spell(choice).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? choices[index] : throw Unreadable(name, text, "one of " + string.Join(", ", choices.Select(Spell)));
    }

    /// <summary>"LineSearchFailed" becomes "line-search-failed".</summary>
    internal static string Spell<T>(T choice)
        where T : struct, Enum =>
        string.Concat(choice.ToString().Select((letter, i) => (i > 0 && char.IsUpper(letter) ? "-" : "") + char.ToLowerInvariant(letter)));

    private static InvalidInputException Unreadable(string name, string text, string wanted) => new($"{name} must be {wanted}, but is \"{text}\".");

    private static Field Real(string name, string help, Func<ControllerSettings, double> get, Func<ControllerSettings, double, ControllerSettings> set) =>
        new(name, help, s => (get(s) + 0).ToString("R", CultureInfo.InvariantCulture), (s, text) => set(s, ParseNumber(name, text)));

    private static Field Whole(string name, string help, Func<ControllerSettings, int> get, Func<ControllerSettings, int, ControllerSettings> set) =>
        new(name, help, s => get(s).ToString(CultureInfo.InvariantCulture), (s, text) => set(s, ParseInteger(name, text)));

    private static Field Switch(string name, string help, Func<ControllerSettings, bool> get, Func<ControllerSettings, bool, ControllerSettings> set) =>
        new(name, help, s => get(s) ? "true" : "false", (s, text) => set(s, ParseSwitch(name, text))) { IsSwitch = true };

    private static Field Choice<T>(string name, string help, Func<ControllerSettings, T> get, Func<ControllerSettings, T, ControllerSettings> set)
        where T : struct, Enum =>
        new(name, help, s => Spell(get(s)), (s, text) => set(s, ParseChoice<T>(name, text)));

    /// <summary>One setting: its name, its line of help, and the way to and from text.</summary>
    internal sealed record Field(string Name, string Help, Func<ControllerSettings, string> Write, Func<ControllerSettings, string, ControllerSettings> Read)
    {
        public bool IsSwitch { get; init; }
    }
}

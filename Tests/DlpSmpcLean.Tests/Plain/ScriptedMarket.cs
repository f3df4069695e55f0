using DlpSmpc;

namespace DlpSmpcLean.Tests;

/// <summary>A market open every day, with a store for its book. The test moves its clock and decides what history knows.</summary>
internal sealed class ScriptedMarket(double[] adjusted) : ICloseHistory, IStateStore
{
    private static readonly DateTime Start = new(2021, 1, 1);

    /// <summary>The index of the latest close that history has.</summary>
    public int Now { get; set; }

    /// <summary>Days that history lacks.</summary>
    public Predicate<int> Lacks { get; set; } = _ => false;

    /// <summary>Splits and dividends: the factor that restates the closes before each day.</summary>
    public Dictionary<int, double> Actions { get; } = [];

    /// <summary>Whether history knows of the actions.</summary>
    public bool HasFactors { get; set; } = true;

    public bool IsRaw => Actions.Count > 0;

    public Dictionary<string, string> Saved { get; } = [];

    public IEnumerable<string> Keys => Saved.Keys;

    public List<string> Warnings { get; } = [];

    public static DateTime Day(int index) => Start.AddDays(index);

    public DatedClose Close(int day) => new(Day(day), adjusted[day] * Factor(0, day));

    /// <summary>Starts a process, as it were.</summary>
    public BookKeeper Deploy(ControllerSettings settings, int? inception = null, double maxMove = 0.8) => new(
        settings, this, new BookStore(this, "dlpsmpc/paper/X", "daily", settings),
        inception is { } day ? Day(day) : null, Day(Now + 1), maxMove, Warnings.Add);

    /// <summary>Lets a day pass with the keeper listening. History is a day behind the feed.</summary>
    public Decision? Deliver(BookKeeper keeper, int day)
    {
        Now = day - (Actions.ContainsKey(day) ? 0 : 1);
        if (Actions.TryGetValue(day, out var factor))
        {
            // As LEAN announces it: rounded.
            keeper.Announce(Day(day), Math.Round(factor, 3));
        }

        var decision = keeper.Take(Close(day));
        Now = day;
        return decision;
    }

    /// <summary>The decisions of one controller that is fed the adjusted closes directly, by day.</summary>
    public Decision[] Unbroken(ControllerSettings settings, int inception)
    {
        var controller = new Controller(settings);
        Array.ForEach(adjusted[..inception], controller.WarmUp);
        return [.. new Decision[inception], .. adjusted[inception..].Select(controller.Update)];
    }

    public IReadOnlyList<DatedClose> Read(DateTime from, int earlier)
    {
        var days = Enumerable.Range(0, Now + 1).Where(day => !Lacks(day)).ToArray();
        return [.. days.Skip(days.Count(day => Day(day) < from) - earlier).Select(day => Close(day) with { Scale = HasFactors ? Factor(day, Now) : 1 })];
    }

    public BarGap Between(DateTime earlier, DateTime later) => earlier.AddDays(1) >= later ? BarGap.None : BarGap.Missing;

    public string Read(string key) => Saved.GetValueOrDefault(key);

    public void Write(string key, string text) => Saved[key] = text;

    private double Factor(int after, int through) =>
        Actions.Where(action => action.Key > after && action.Key <= through).Aggregate(1.0, (product, action) => product * action.Value);
}

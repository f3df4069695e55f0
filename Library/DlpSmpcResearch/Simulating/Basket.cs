using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Several assets that can share one account over one period, each on its own calendar.</summary>
internal sealed class Basket
{
    /// <summary>The most positions that a run may record: times × assets.</summary>
    private const long MaxCells = 20_000_000;

    /// <summary>An asset whose prices stop more than this before the others' would leave a position that nothing values.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromDays(7);

    /// <summary>Checks the assets against each other. The period defaults to the one that they all cover.</summary>
    public Basket(IReadOnlyList<PriceSeries> assets, Allocation allocation, SimulationSettings settings)
    {
        settings.Validate();
        InvalidInputException.Require(assets.Count == allocation.Shares.Count, "The number of assets", "the number of shares", assets.Count);
        if (assets.FirstOrDefault(IsDaily) is { } daily && assets.FirstOrDefault(asset => !IsDaily(asset)) is { } intraday)
        {
            throw new InvalidInputException($"{daily.Name} has dates and {intraday.Name} has times of day, so their closes can't be put in order.");
        }

        var (youngest, shortest) = (assets.OrderBy(asset => asset.Times[0]).Last(), assets.OrderBy(asset => asset.Times[^1]).First());
        if (youngest.Times[0] >= shortest.Times[^1])
        {
            throw new InvalidInputException(
                $"{shortest.Name} ends on {Stamp.Format(shortest.Times[^1])} and " +
                $"{youngest.Name} starts on {Stamp.Format(youngest.Times[0])}: they share no period.");
        }

        (Assets, Allocation) = (assets, allocation);
        Settings = settings with { From = settings.From ?? youngest.Times[0], To = settings.To ?? shortest.Times[^1] };
        Times = MergeTimes();
        if (Times[^1] - shortest.Times[^1] > LongestSilence)
        {
            throw new InvalidInputException($"{shortest.Name} ends on {Stamp.Format(shortest.Times[^1])}, long before the others. Set to no later than that.");
        }
    }

    public IReadOnlyList<PriceSeries> Assets { get; }

    public Allocation Allocation { get; }

    /// <summary>The settings, with the period filled in.</summary>
    public SimulationSettings Settings { get; }

    /// <summary>Every time in the period at which any asset closes.</summary>
    public DateTime[] Times { get; }

    public double BarsPerYear => Settings.BarsPerYear ?? TradingCalendar.BarsPerYear(Times);

    private static bool IsDaily(PriceSeries asset)
    {
        foreach (var time in asset.Times)
        {
            if (time.TimeOfDay != TimeSpan.Zero)
            {
                return false;
            }
        }

        return true;
    }

    private DateTime[] MergeTimes()
    {
        HashSet<DateTime> times = [];
        foreach (var asset in Assets)
        {
            var (first, last) = asset.Locate(Settings.From, Settings.To);
            foreach (var time in asset.Times[first..(last + 1)])
            {
                times.Add(time);
            }

            InvalidInputException.Require((long)times.Count * Assets.Count <= MaxCells, "Closes × assets", "at most 20 million", (double)times.Count * Assets.Count);
        }

        return [.. times.Order()];
    }
}

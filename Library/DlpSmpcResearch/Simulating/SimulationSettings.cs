using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A controller, a period and an account.</summary>
public sealed record SimulationSettings
{
    /// <summary>The controller's settings. A schedule with no length spans the run.</summary>
    public ControllerSettings Controller { get; init; } = new();

    /// <summary>The book opens at the first close at or after this; earlier ones fill the estimation window. By default the first close.</summary>
    public DateTime? From { get; init; }

    /// <summary>The run ends at the last close at or before this. By default the last close.</summary>
    public DateTime? To { get; init; }

    /// <summary>The rate on the net notional traded. The account pays it; the model book doesn't.</summary>
    public double Fee { get; init; }

    /// <summary>The account's opening equity. It has no effect on the weights.</summary>
    public double Capital { get; init; } = 100_000;

    /// <summary>Bars in a year, for annualising. By default inferred from the dates.</summary>
    public double? BarsPerYear { get; init; }

    /// <summary>Checks the account's settings. The controller checks its own.</summary>
    internal void Validate()
    {
        InvalidInputException.Require(Fee is >= 0 and <= 0.1, "fee", "from 0 to 0.1", Fee);
        InvalidInputException.Require(Capital is > 0 and <= 1e15, "capital", "above 0 and at most 1e15", Capital);
        InvalidInputException.Require(BarsPerYear is null or (> 0 and <= 1e9), "bars-per-year", "above 0 and at most 1e9", BarsPerYear ?? 0);
    }

    /// <summary>The controller's settings for a run over this many returns.</summary>
    internal ControllerSettings ControllerFor(int returns) =>
        Controller is { IsSchedule: true, ScheduleBars: 0 } ? Controller with { ScheduleBars = Math.Max(1, returns) } : Controller;
}

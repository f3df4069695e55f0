using DlpSmpc;

namespace DlpSmpcResearch.Tests;

/// <summary>Prices and grids for the tuning tests.</summary>
internal static class TuneCases
{
    public static DateTime Day(int bar) => new DateTime(2020, 1, 1).AddDays(bar);

    public static PriceSeries Daily(double[] closes) => new("test", closes.Select((_, bar) => Day(bar)), closes);

    /// <summary>27 candidates, which fill no whole number of vectors.</summary>
    public static TuneGrid Small(ControllerSettings shared = null) => TuneGrid.Smpc(shared ?? new(), "0.05,0.3,1", "2,4,17", "5,9,20");

    public static TuneSettings Training(int first, int last, double fee = 0) => new() { Run = new() { From = Day(first), To = Day(last), Fee = fee } };

    /// <summary>The account's per-bar returns in the simulator.</summary>
    public static double[] Returns(Simulation run) =>
        [.. Enumerable.Range(1, run.Path.Length - 1).Select(i => run.Path[i].Equity / run.Path[i - 1].Equity - 1)];
}

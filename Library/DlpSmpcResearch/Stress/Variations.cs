using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Settings a little off the chosen ones.</summary>
internal static class Variations
{
    /// <summary>The least fee that a result is expected to bear, a usual one on a crypto exchange.</summary>
    private const double UsualRate = 0.001;

    /// <summary>The fee that the verdict holds a result to: twice the chosen one, and at least 0.1%.</summary>
    public static double HarderFee(double fee) => Math.Clamp(2 * fee, UsualRate, 0.1);

    /// <summary>A ladder of fees with the chosen one among them, lowest first.</summary>
    public static IEnumerable<SimulationSettings> Fees(SimulationSettings chosen) =>
        new[] { 0, 0.0005, UsualRate, 0.0025, 0.005, chosen.Fee, HarderFee(chosen.Fee) }.Distinct().Order().Select(fee => chosen with { Fee = fee });

    /// <summary>The run with the paper's cost doubled, and at least 0.1%, where that cost applies and the settings allow it.</summary>
    public static IEnumerable<SimulationSettings> PaperCost(SimulationSettings chosen) => chosen.Controller.Policy == WeightPolicy.Hold
        ? []
        : Usable(chosen, [chosen.Controller with { Cost = Math.Max(UsualRate, 2 * chosen.Controller.Cost) }]);

    /// <summary>The valid settings next to the chosen ones, for a run over this many returns. Buy and hold has none.</summary>
    public static IEnumerable<SimulationSettings> Neighbours(SimulationSettings chosen, int returns)
    {
        var centre = chosen.ControllerFor(returns);
        int[] steps = [-2, -1, 0, 1, 2];
        var near = centre.Policy switch
        {
            WeightPolicy.Hold => [],
            WeightPolicy.Constant => steps.Select(step => step == 0 ? centre : centre with { ConstantWeight = Tidy(centre.ConstantWeight + 0.05 * step) }),
            WeightPolicy.Smpc =>
                from gamma in new[] { Tidy(0.8 * centre.RiskAversion), centre.RiskAversion, Tidy(1.25 * centre.RiskAversion) }
                from horizon in Around(centre.Horizon)
                from window in Around(centre.Window)
                select centre with { RiskAversion = gamma, Horizon = horizon, Window = window },
            _ => steps.Where(step => centre.ScheduleBars + step > 0).Select(step => centre with { ScheduleBars = centre.ScheduleBars + step }),
        };
        int[] periods = centre.ResplitEvery == 0 ? [0] : [.. Around(centre.ResplitEvery).Where(period => period > 0)];
        var all = near.SelectMany(_ => periods, (settings, period) => settings with { ResplitEvery = period });
        return Usable(chosen, all.Where(settings => settings != centre));
    }

    /// <summary>A tenth less, the same and a tenth more, at least 1 apart.</summary>
    private static int[] Around(int value)
    {
        var step = Math.Max(1, (int)Math.Round(value / 10.0, MidpointRounding.AwayFromZero));
        return [value - step, value, value + step];
    }

    /// <summary>Drops rounding noise, so that a neighbour reads 0.08 and not 0.08000000000000002.</summary>
    private static double Tidy(double value) => double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static IEnumerable<SimulationSettings> Usable(SimulationSettings chosen, IEnumerable<ControllerSettings> candidates) =>
        candidates.Select(controller => chosen with { Controller = controller }).Where(IsValid);

    private static bool IsValid(SimulationSettings settings)
    {
        try
        {
            settings.ControllerFor(returns: 1).Validate();
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}

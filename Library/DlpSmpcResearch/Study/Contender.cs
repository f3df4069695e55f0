using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One policy, or SMPC under one solver, in a comparison.</summary>
internal sealed record Contender(ControllerSettings Controller, Ink Ink)
{
    private static readonly Ink[] SolverInks = [Ink.Blue, Ink.Red, Ink.Brown, Ink.Olive, Ink.Pink];

    public WeightPolicy Policy => Controller.Policy;

    /// <summary>Null for a policy that needs none.</summary>
    public string? Solver => Policy == WeightPolicy.Smpc ? Controller.Solver : null;

    /// <summary>Null unless the policy is the constant one.</summary>
    public double? ConstantWeight => Policy == WeightPolicy.Constant ? Controller.ConstantWeight : null;

    public string Name => RunSections.PolicyName(Controller) + (Solver is null ? "" : ", " + Solver);

    /// <summary>Whether a solver is one of the random searches, which take hundreds of times longer than the others.</summary>
    public static bool IsHeuristic(string solver) => WeightRule.CreateSolver(solver) is null;

    /// <summary>SMPC under each solver, then the constant weight (lowered to the cap if need be), w1, w2, w3 and buy-and-hold.</summary>
    public static List<Contender> Field(ControllerSettings settings, IEnumerable<string> solvers) =>
    [
        .. solvers.Select((solver, i) => new Contender(settings with { Policy = WeightPolicy.Smpc, Solver = solver }, SolverInks[i % SolverInks.Length])),
        new(settings with { Policy = WeightPolicy.Constant, ConstantWeight = Math.Min(settings.ConstantWeight, settings.MaxWeight) }, Ink.Orange),
        new(settings with { Policy = WeightPolicy.W1 }, Ink.Green),
        new(settings with { Policy = WeightPolicy.W2 }, Ink.Purple),
        new(settings with { Policy = WeightPolicy.W3 }, Ink.Teal),
        new(settings with { Policy = WeightPolicy.Hold }, Ink.Grey),
    ];
}

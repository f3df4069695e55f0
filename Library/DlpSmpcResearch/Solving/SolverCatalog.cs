using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Every solver, by the name that the user gives it.</summary>
internal static class SolverCatalog
{
    public static IReadOnlyList<string> Names { get; } = ["global", "lbfgsb", "annealing", "evolution", "basin-hopping"];

    public static IPlanSolver Create(string name) => name switch
    {
        "annealing" => new AnnealingSolver(),
        "evolution" => new EvolutionSolver(),
        "basin-hopping" => new BasinHoppingSolver(),
        _ => WeightRule.CreateSolver(name) ?? throw new InvalidInputException($"solver must be one of {string.Join(", ", Names)}, but is \"{name}\"."),
    };
}

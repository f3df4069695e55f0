using System.Globalization;
using BenchmarkDotNet.Attributes;
using DlpSmpc;
using DlpSmpcResearch;

namespace Benchmarks;

/// <summary>One operation solves every reference problem once, on one thread.</summary>
public class SolverBenchmark
{
    internal const string Peer = "fortran";

    private static readonly string Table = Path.Combine(AppContext.BaseDirectory, "optimum.csv");

    private readonly double[] _weights = new double[PlanProblem.MaxHorizon];
    private IPlanSolver _solver = new GlobalSolver();

    /// <summary>The solvers to time.</summary>
    public static IReadOnlyList<string> Names { get; internal set; } = [];

    [ParamsSource(nameof(Names))]
    public string Solver { get; set; } = "global";

    internal static PlanProblem[] Problems { get; } = [.. ProblemFile.Read(Table).Problems.Select(row => row.Problem)];

    internal static double[] BestGains { get; } =
        [.. File.ReadLines(Table).Skip(1).Select(line => double.Parse(line.Split(',')[7], CultureInfo.InvariantCulture))];

    [GlobalSetup]
    public void CreateSolver() => _solver = Create(Solver);

    [Benchmark]
    public double SolveAll()
    {
        var total = 0.0;
        foreach (ref readonly var problem in Problems.AsSpan())
        {
            total += _solver.Solve(problem, _weights.AsSpan(0, problem.Horizon)).Gain;
        }

        return total;
    }

    internal static IPlanSolver Create(string name) => name switch
    {
        Peer => new FortranSolver(),
        "mathnet" => new MathNetSolver(),
        _ => SolverCatalog.Create(name),
    };
}

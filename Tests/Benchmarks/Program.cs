using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Benchmarks;
using DlpSmpc;
using DlpSmpcResearch;

// Usage: dotnet run -c Release --project Tests/Benchmarks [-- --heuristics]
if (args is not ([] or ["--heuristics"]))
{
    Console.Error.WriteLine("error: the only option is --heuristics, which also times the paper's three heuristics.");
    return 2;
}

string[] peers = FortranSolver.IsInstalled ? [SolverBenchmark.Peer, "mathnet"] : ["mathnet"];
SolverBenchmark.Names = [.. args is [] ? ["global", "lbfgsb"] : SolverCatalog.Names, .. peers];

// In this process, so that there is nothing more to restore or build.
var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(3).WithIterationCount(10);
var config = ManualConfig.CreateEmpty().AddJob(job).AddDiagnoser(MemoryDiagnoser.Default)
    .AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile);
Console.Error.WriteLine($"Timing {string.Join(", ", SolverBenchmark.Names)}...");
var summary = BenchmarkRunner.Run<SolverBenchmark>(config);
if (summary.Reports.Count(report => report.ResultStatistics is not null) != SolverBenchmark.Names.Count)
{
    Console.Error.WriteLine("error: a benchmark did not run. " + string.Join(" ", summary.ValidationErrors.Select(error => error.Message)));
    return 1;
}

var problems = SolverBenchmark.Problems;
BenchmarkReport ReportOf(string name) => summary.Reports.Single(report => name.Equals(report.BenchmarkCase.Parameters[nameof(SolverBenchmark.Solver)]));
double Microseconds(double? nanoseconds) => (nanoseconds ?? double.NaN) / 1000 / problems.Length;
var peerTime = FortranSolver.IsInstalled ? Microseconds(ReportOf(SolverBenchmark.Peer).ResultStatistics?.Median) : double.NaN;
var rows = SolverBenchmark.Names.Select(name =>
{
    var (report, solver) = (ReportOf(name), SolverBenchmark.Create(name));
    var time = Microseconds(report.ResultStatistics?.Median);
    var results = problems.Select(problem => Check(solver, problem)).ToArray();
    int Misses(double margin) => results.Where((result, i) => !(result.Gain >= SolverBenchmark.BestGains[i] - margin)).Count();
    return $"| {name} | {time:0.000} | {Microseconds(report.ResultStatistics?.StandardDeviation):0.000} "
        + $"| {(double.IsNaN(peerTime) ? "n/a" : $"{peerTime / time:0.00}x")} | {Misses(1e-7)} | {Misses(1e-4)} "
        + $"| {results.Count(result => result.Failed)} | {results.Average(result => result.Evaluations):0.0} "
        + $"| {report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) / problems.Length} |";
}).ToArray();

Console.WriteLine(string.Join('\n', summary.HostEnvironmentInfo.ToFormattedString()));
Console.WriteLine($"\n{problems.Length} problems, one thread. A miss falls short of the best known gain by more than the margin.\n");
Console.WriteLine("| solver | median µs a solve | deviation | speed against fortran | misses at 1e-7 | at 1e-4 | failures | evaluations | bytes a solve |");
Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
Console.WriteLine(string.Join('\n', rows));
if (!FortranSolver.IsInstalled)
{
    Console.WriteLine("\nThe Fortran peer was skipped: liblbfgsb is not installed (on Debian, apt install liblbfgsb0).");
}

return 0;

// Scores the plan afresh instead of trusting the gain that a solver reports.
static SolverResult Check(IPlanSolver solver, PlanProblem problem)
{
    var weights = new double[problem.Horizon];
    return solver.Solve(problem, weights) with { Gain = Objective.Evaluate(problem, weights).Gain };
}

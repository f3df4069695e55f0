using System.Buffers;
using System.CommandLine;
using System.Text;
using System.Text.Json;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class SolveCommand
{
    /// <summary>The most rows of the table. JSON has them all.</summary>
    private const int MaxRows = 100;

    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "solve",
            "Find the plan for each problem in a file.",
            "solve Tests/Reference/optimum.csv",
            "solve Tests/Reference/optimum.csv --solver lbfgsb --json");
        var path = new Argument<string>("PROBLEMS") { Description = $"A CSV file with the columns {ProblemFile.Header}." };
        command.Add(path);
        var solverFlag = new Flag(command, "solver", "name", $"One of {string.Join(", ", SolverCatalog.Names)}. [default: global]");
        command.SetAction(parsed =>
        {
            var name = solverFlag.Text(parsed) ?? "global";
            var solver = SolverCatalog.Create(name);
            var file = ProblemFile.Read(parsed.GetRequiredValue(path));
            foreach (var warning in file.Warnings)
            {
                terminal.Warn(warning);
            }

            var solutions = terminal.WithProgress("Solving", report => file.Problems.Select((row, index) =>
            {
                terminal.Cancellation.ThrowIfCancellationRequested();
                report((double)index / file.Problems.Count);
                var weights = new double[row.Problem.Horizon];
                return new Solution(row.Line, weights, solver.Solve(row.Problem, weights));
            }).ToArray());
            var failures = Array.FindAll(solutions, solution => solution.Result.Failed);
            if (failures is [var first, ..])
            {
                terminal.Warn($"{failures.Length} of {solutions.Length} solves failed, the first on line {first.Line}: {first.Exit}.");
            }

            if (command.WantsJson(parsed))
            {
                WriteJson(terminal.Output, name, solutions, failures.Length);
            }
            else
            {
                WriteTable(terminal, solutions);
            }
        });
        return command;
    }

    private static void WriteTable(Terminal terminal, Solution[] solutions)
    {
        terminal.Table(["Line", "Gain", "First weight", "Last weight", "Exit", "Evaluations"], solutions.Take(MaxRows).Select(solution => new[]
        {
            Figure.Number(solution.Line, "0"),
            Figure.Number(solution.Result.Gain, "G8"),
            Figure.Number(solution.Weights[0], "G6"),
            Figure.Number(solution.Weights[^1], "G6"),
            solution.Exit,
            Figure.Number(solution.Result.Evaluations, "0"),
        }));
        if (solutions.Length > MaxRows)
        {
            terminal.Line($"These are the first {MaxRows} of {solutions.Length} solutions. --json prints them all, with every weight.");
        }
    }

    /// <summary>Writes as it goes, since millions of weights would not fit in memory as a tree of nodes.</summary>
    private static void WriteJson(TextWriter output, string solver, Solution[] solutions, int failures)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        void Drain()
        {
            json.Flush();
            output.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
            buffer.ResetWrittenCount();
        }

        json.WriteStartObject();
        json.WriteString("solver", solver);
        json.WriteNumber("failures", failures);
        json.WriteStartArray("solutions");
        foreach (var solution in solutions)
        {
            json.WriteStartObject();
            json.WriteNumber("line", solution.Line);
            json.WriteNumber("gain", solution.Result.Gain);
            json.WriteString("exit", solution.Exit);
            json.WriteNumber("evaluations", solution.Result.Evaluations);
            json.WriteStartArray("weights");
            foreach (var weight in solution.Weights)
            {
                json.WriteNumberValue(weight);
            }

            json.WriteEndArray();
            json.WriteEndObject();
            if (buffer.WrittenCount > 1 << 15)
            {
                Drain();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
        Drain();
        output.WriteLine();
    }

    private readonly record struct Solution(int Line, double[] Weights, SolverResult Result)
    {
        public string Exit => JsonNamingPolicy.KebabCaseLower.ConvertName(Result.Exit.ToString());
    }
}

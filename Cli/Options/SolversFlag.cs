using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>--solvers: a list of solvers' names.</summary>
internal sealed class SolversFlag(Command command)
{
    private readonly Flag _flag = new(command, "solvers", "names", $"The solvers to run, between commas. [default: {string.Join(',', SolverCatalog.Names)}]");

    /// <summary>The distinct names in the order given, or null without the flag.</summary>
    public List<string>? Read(ParseResult parsed)
    {
        var names = _flag.Text(parsed)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct().ToList();
        return names?.Find(name => !SolverCatalog.Names.Contains(name)) is { } unknown
            ? throw new InvalidInputException($"--solvers must list some of {string.Join(", ", SolverCatalog.Names)}, but has \"{unknown}\".")
            : names;
    }
}

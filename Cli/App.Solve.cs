using System.CommandLine;

namespace DlpSmpcCli;

internal static partial class App
{
    static partial void AddSolve(Command root, Terminal terminal) => root.Add(SolveCommand.Create(terminal));
}

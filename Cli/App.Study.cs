using System.CommandLine;

namespace DlpSmpcCli;

internal static partial class App
{
    static partial void AddStudy(Command root, Terminal terminal)
    {
        root.Add(CompareCommand.Create(terminal));
        root.Add(PaperCommand.Create(terminal));
    }
}

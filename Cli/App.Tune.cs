using System.CommandLine;

namespace DlpSmpcCli;

internal static partial class App
{
    static partial void AddTune(Command root, Terminal terminal) => root.Add(TuneCommand.Create(terminal));
}

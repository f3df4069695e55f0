using System.CommandLine;

namespace DlpSmpcCli;

internal static partial class App
{
    static partial void AddData(Command root, Terminal terminal) => root.Add(new Command("data", "Inspect, import and download price files.")
    {
        DataInspectCommand.Create(terminal),
        DataImportCommand.Create(terminal),
        DataDownloadCommand.Create(terminal),
    });
}

using System.CommandLine;

namespace DlpSmpcCli;

internal static partial class App
{
    static partial void AddStress(Command root, Terminal terminal)
    {
        root.Add(StressCommand.Create(terminal));
        root.Add(SurveyCommand.Create(terminal));
    }
}

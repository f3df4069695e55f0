using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace DlpSmpcCli;

/// <summary>The standard help, followed by examples: a command's own, or the first of each command under it.</summary>
internal sealed class Help : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        new HelpAction().Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (var example in command is ExampleCommand own ? own.Examples : FirstExamples(command))
        {
            output.WriteLine($"  {App.Name} {example}");
        }

        return 0;
    }

    private static IEnumerable<string> FirstExamples(Command command) =>
        command is ExampleCommand own ? own.Examples.Take(1) : command.Subcommands.SelectMany(FirstExamples);
}

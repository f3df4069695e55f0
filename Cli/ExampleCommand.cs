using System.CommandLine;

namespace DlpSmpcCli;

/// <summary>A command with a --json flag and examples for its help.</summary>
internal sealed class ExampleCommand : Command
{
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object." };

    /// <summary>Creates a command. Each example is a whole command line without the tool's name.</summary>
    public ExampleCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        Add(_json);
    }

    public IReadOnlyList<string> Examples { get; }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(_json);
}

using System.CommandLine;
using DlpSmpc;

namespace DlpSmpcCli;

/// <summary>--engine for a command that takes the flags of backtest but runs on the simulator alone.</summary>
internal sealed class IdealEngineFlag(Command command)
{
    private readonly Flag _engine = new(command, "engine", "name", "Only ideal. To run on LEAN, use backtest.");

    public void Check(ParseResult parsed)
    {
        if (_engine.Text(parsed) is { } name && !name.Trim().Equals("ideal", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException($"--engine must be ideal for {command.Name}, but is \"{name}\". Use backtest to run a policy on LEAN.");
        }
    }
}

using System.CommandLine;
using System.CommandLine.Help;
using DlpSmpc;

namespace DlpSmpcCli;

/// <summary>Parses the command line, runs one command and turns its errors into a message and an exit code.</summary>
internal static class App
{
    public const string Name = "dlpsmpc";
    public const int SystemFault = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Run(string[] args, Terminal terminal)
    {
        var root = new Command(Name, "Backtest, tune and stress the Double Linear Policy with stochastic model predictive control.")
        {
            new HelpOption { Action = new Help() },
            new VersionOption(),
            BacktestCommand.Create(terminal),
            CompareCommand.Create(terminal),
            PaperCommand.Create(terminal),
            TuneCommand.Create(terminal),
            StressCommand.Create(terminal),
            SurveyCommand.Create(terminal),
            SignalCommand.Create(terminal),
            SolveCommand.Create(terminal),
            new Command("data", "Inspect, import and download price files.")
            {
                DataInspectCommand.Create(terminal),
                DataImportCommand.Create(terminal),
                DataDownloadCommand.Create(terminal),
            },
        };

        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is not Help && UsageErrors.Find(parsed) is { } mistake)
        {
            terminal.Fail(mistake);
            return BadInput;
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (InvalidInputException error)
        {
            terminal.Fail(error.Message);
            return BadInput;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Named files have messages of their own, so this is standard output or the temporary folder.
            terminal.Fail($"Can't write the result or a temporary file: {error.Message}");
            return SystemFault;
        }
        catch (OperationCanceledException) when (terminal.Cancellation.IsCancellationRequested)
        {
            terminal.Note("Interrupted.");
            return Interrupted;
        }
    }
}

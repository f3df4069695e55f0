using System.CommandLine;
using System.Diagnostics;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class TuneCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "tune",
            "Search gamma, horizon and window on a training period, and try the winner on what follows.",
            "tune --from 2010-01-01 --to 2011-12-31 --out out",
            "tune BTC-USD.csv --from 2018-01-01 --to 2019-12-31 --fee 0.001 --save Algorithms/DlpSmpcAlgorithm",
            "tune --from 2014-01-01 --walk-forward --horizon 5:50:5 --window 10:60:10");
        var prices = PriceFlags.AddArgument(command);
        var tuneFlags = new TuneFlags(command);
        var priceFlags = new PriceFlags(command);
        var folderFlag = new Flag(command, "out", "dir", "Write report.html, scores.csv and the out-of-sample path.csv here.");
        var saveFlag = new Flag(command, "save", "file", "Put the winner in the parameters of this LEAN config.json, or of the one in this folder.");
        command.SetAction(parsed =>
        {
            var (settings, grid, run) = tuneFlags.Read(parsed);
            var folder = folderFlag.Path(parsed);
            var config = saveFlag.Path(parsed) is { } name ? LeanParameters.Locate(name) : null;
            if (config is not null)
            {
                if (WeightRule.CreateSolver(grid[0].Solver) is null)
                {
                    throw new InvalidInputException($"--save needs the solver global or lbfgsb, because LEAN can't run {grid[0].Solver}.");
                }

                RequireFolder(Path.GetDirectoryName(config));
                LeanParameters.Check(config);
            }

            RequireFolder(folder);
            var series = priceFlags.Read(parsed, parsed.GetValue(prices), terminal).Series;
            var title = $"Scoring {Figure.Count(grid.Count, "configuration")}";
            var obstacles = grid.IsConstant ? "" : string.Join(", ", VectorBatch.Obstacles(grid));
            title += obstacles.Length > 0 ? $" without vector instructions ({obstacles})" : "";
            var result = terminal.WithProgress(title,
                bar => run(new Tuner(series, settings, terminal.IsInteractive ? bar : Log(terminal, title), terminal.Cancellation)));

            // From here on the files are finished even after Ctrl-C, so that they all tell of the same search.
            terminal.Cancellation.ThrowIfCancellationRequested();
            List<string> warnings = [.. result.Warnings()];
            if (folder is not null)
            {
                WriteFiles(folder, result);
            }

            if (config is not null)
            {
                var given = SettingsText.Names.Where(setting => Flag.IsGiven(parsed, setting));
                warnings.AddRange(LeanParameters.Save(config, result.Main.Best, [.. grid.Names, .. given]));
                terminal.Note($"Saved the winner in {config}.");
            }

            warnings.ForEach(terminal.Warn);
            if (command.WantsJson(parsed))
            {
                terminal.Json(TuneJson.Of(result, warnings));
            }
            else
            {
                Print(terminal, result);
            }
        });
        return command;
    }

    /// <summary>Finds out before a long search, rather than after it, that a file stands where a folder must.</summary>
    private static void RequireFolder(string? path)
    {
        for (; !string.IsNullOrEmpty(path); path = Path.GetDirectoryName(path))
        {
            if (File.Exists(path))
            {
                throw new InvalidInputException($"Can't write in {path}: it is a file, not a folder.");
            }
        }
    }

    /// <summary>Progress for a log: a line when the work starts, and then at most one for each percent and each two seconds.</summary>
    private static Action<double> Log(Terminal terminal, string title)
    {
        var gate = new Lock();
        var clock = Stopwatch.StartNew();
        var percent = -1;
        return done =>
        {
            lock (gate)
            {
                if (percent < 0 || ((int)(100 * done) > percent && clock.Elapsed.TotalSeconds >= 2))
                {
                    percent = (int)(100 * done);
                    clock.Restart();
                    terminal.Note($"{title}: {percent}%");
                }
            }
        };
    }

    private static void WriteFiles(string folder, TuneResult result)
    {
        TuneReport.Build(result).Write(Path.Combine(folder, "report.html"));
        ScoresFile.Write(Path.Combine(folder, "scores.csv"), result.Main.Search);
        if (result.Main.OutOfSample is { } run)
        {
            PathFile.Write(Path.Combine(folder, "path.csv"), run);
        }
    }

    private static void Print(Terminal terminal, TuneResult result)
    {
        var text = new TuneText(result);
        terminal.Line(text.Method());
        foreach (var table in new[] { result.IsWalkForward ? text.Steps() : text.Training(), text.OutOfSample() }.OfType<TuneTable>())
        {
            terminal.Line();
            terminal.Line(table.Title);
            terminal.Table(table.Headers, table.Rows);
        }

        terminal.Line();
        terminal.Line(result.IsWalkForward ? $"To trade next, from training on {text.TrainingPeriod}: {text.Winner}." : $"Winner: {text.Winner}.");
        foreach (var sentence in text.Verdict())
        {
            terminal.Line(sentence);
        }
    }
}

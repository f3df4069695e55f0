using System.CommandLine;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class StressCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "stress",
            "Test whether a result survives other start dates, parameters, costs, a delay and resampled prices.",
            "stress --from 2001-01-02 --out out",
            "stress BTC-USD.csv --from 2019-12-31 --to 2025-12-30",
            "stress BTC-USD.csv --from 2019-12-31 --to 2025-12-30 --tranches 8 --resplit-every 240");
        var prices = PriceFlags.AddArgument(command);
        var runFlags = new RunFlags(command);
        var startFlags = new StartFlags(command);
        var paths = new Flag(command, "paths", "count", "Resampled price paths; 0 skips them. [default: 200]");
        var block = new Flag(command, "block", "bars", "Consecutive returns in a resampled block. [default: 60, or a tenth of a shorter period]");
        var seed = new Flag(command, "seed", "number", "Fixes the resampled paths. [default: 1]");
        var priceFlags = new PriceFlags(command);
        var engine = new IdealEngineFlag(command);
        var folderFlag = new Flag(command, "out", "dir", "Write report.html and the chosen run's path.csv here.");
        command.SetAction(parsed =>
        {
            var settings = runFlags.Read(parsed);
            engine.Check(parsed);
            var options = startFlags.Read(parsed);
            options = options with
            {
                Paths = paths.Integer(parsed) ?? options.Paths,
                Block = block.Integer(parsed),
                Seed = seed.Integer(parsed) ?? options.Seed,
            };
            options.Validate();
            var folder = folderFlag.Path(parsed);
            var series = priceFlags.Read(parsed, parsed.GetValue(prices), terminal).Series;
            var result = terminal.WithProgress("Stressing", progress => StressTest.Run(series, settings, options, progress, terminal.Cancellation));
            foreach (var warning in result.Warnings())
            {
                terminal.Warn(warning);
            }

            // Printed first, so that a folder that can't be written doesn't cost the user a long run.
            if (command.WantsJson(parsed))
            {
                terminal.Json(StressJson.Of(result));
            }
            else
            {
                Print(result, terminal);
            }

            if (folder is not null)
            {
                PathFile.Write(Path.Combine(folder, "path.csv"), result.Run);
                StressReport.Write(Path.Combine(folder, "report.html"), result);
                terminal.Note($"Wrote {Path.Combine(folder, "report.html")}");
            }
        });
        return command;
    }

    private static void Print(StressResult result, Terminal terminal)
    {
        terminal.Table(StressTables.RangeHeaders, StressTables.Ranges(result));
        terminal.Line();
        terminal.Table(StressTables.RunHeaders, StressTables.Frictions(result));
        terminal.Line();
        foreach (var sentence in Verdict.Of(result).Sentences)
        {
            terminal.Line(sentence);
        }
    }
}

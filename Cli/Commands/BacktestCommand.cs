using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class BacktestCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "backtest",
            "Run one policy over a price file.",
            "backtest --out out",
            "backtest BTC-USD.csv --from 2019-12-31 --to 2025-12-30 --fee 0.001");
        var prices = PriceFlags.AddArgument(command);
        var runFlags = new RunFlags(command);
        var priceFlags = new PriceFlags(command);
        var folder = new Flag(command, "out", "dir", "Write path.csv and report.html here.");
        command.SetAction(parsed =>
        {
            var settings = runFlags.Read(parsed);
            var reading = priceFlags.Read(parsed, parsed.GetValue(prices), terminal);
            var run = Simulator.Run(reading.Series, settings, cancellation: terminal.Cancellation);
            foreach (var warning in run.Warnings())
            {
                terminal.Warn(warning);
            }

            if (folder.Path(parsed) is { } path)
            {
                PathFile.Write(Path.Combine(path, "path.csv"), run);
            }

            if (command.WantsJson(parsed))
            {
                terminal.Json(Show.Json(run.Metrics));
            }
            else
            {
                terminal.Table(["Policy", .. Show.MetricHeaders], [[SettingsText.Spell(settings.Controller.Policy), .. Show.Cells(run.Metrics)]]);
            }
        });
        return command;
    }
}

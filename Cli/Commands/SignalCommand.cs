using System.CommandLine;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class SignalCommand
{
    /// <summary>Longer than any weekend with a holiday.</summary>
    private const int StaleDays = 5;

    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "signal",
            "Give the weight, exposure and position to hold after a price file's last close. Keep --from the same every day: the book depends on it.",
            "signal BTC-USD.csv --from 2019-12-31 --equity 25000");
        var prices = PriceFlags.AddArgument(command);
        var runFlags = new RunFlags(command);
        var priceFlags = new PriceFlags(command);
        var equityFlag = new Flag(command, "equity", "amount", "The account's value now. [default: --capital]");
        var engine = new IdealEngineFlag(command);
        var folderFlag = new Flag(command, "out", "dir", "Write the path.csv and report.html of the backtest behind the signal here.");
        command.SetAction(parsed =>
        {
            var settings = runFlags.Read(parsed);
            engine.Check(parsed);
            var folder = folderFlag.Path(parsed);
            var equity = equityFlag.Number(parsed) ?? settings.Capital;
            InvalidInputException.Require(equity is > 0 and <= 1e15, "equity", "above 0 and at most 1e15", equity);
            var reading = priceFlags.Read(parsed, parsed.GetValue(prices), terminal);
            var series = reading.Series;
            var period = series.Locate(settings.From, settings.To, leastCloses: 1);
            var run = Simulator.Run(series, settings, period, null, terminal.Cancellation);
            var (time, close) = (series.Times[period.Last], series.Closes[period.Last]);
            List<string> warnings = [.. run.Warnings()];
            if (settings.To is null && (DateTime.UtcNow - time).Days > StaleDays)
            {
                warnings.Add($"The last close is {(DateTime.UtcNow - time).Days} days old, so this is not today's signal.");
            }

            if (settings.Controller is { IsSchedule: true, ScheduleBars: 0 })
            {
                warnings.Add("The schedule ends at the last close, so its weight there is the same every day. Set --schedule-bars to its whole length.");
            }

            warnings.ForEach(terminal.Warn);
            if (folder is not null)
            {
                PathFile.Write(Path.Combine(folder, "path.csv"), run);
                BacktestReport.Write(Path.Combine(folder, "report.html"), run, new ReportNotes { Warnings = reading.Warnings }, terminal.Cancellation);
            }

            var point = run.IsRuined ? default : run.Path[^1];

            // Adding 0 turns −0 into 0.
            var notional = point.Exposure * equity + 0;
            if (command.WantsJson(parsed))
            {
                terminal.Json(new JsonObject
                {
                    ["date"] = Stamp.Format(time),
                    ["weight"] = point.Weight,
                    ["exposure"] = point.Exposure,
                    ["notional"] = notional,
                    ["quantity"] = Show.Json(notional / close),
                    ["equity"] = equity,
                    ["close"] = close,
                    ["column"] = reading.Column,
                    ["long"] = point.Book.LongSleeve,
                    ["short"] = point.Book.ShortSleeve,
                    ["from"] = Stamp.Format(run.Times[0]),
                    ["ruined"] = run.IsRuined,
                    ["solverFailures"] = run.SolverFailures,
                    ["warnings"] = Show.Json(reading.Warnings.Concat(warnings)),
                });
                return;
            }

            terminal.Line($"{series.Name} ({reading.Column}) closed at {Figure.Number(close, "G8")} on {Stamp.Format(time)}. " +
                $"The book opened on {Stamp.Format(run.Times[0])}.");
            terminal.Table(
                ["Long sleeve", "Short sleeve", "Weight", "Exposure", "Equity", "Position", "Quantity"],
                [[
                    Figure.Number(point.Book.LongSleeve), Figure.Number(point.Book.ShortSleeve),
                    Figure.Number(point.Weight, "0.0000"), Figure.SignedPercent(point.Exposure),
                    Figure.Number(equity), Figure.Number(notional), Figure.Number(notional / close, "0.########"),
                ]]);
        });
        return command;
    }
}

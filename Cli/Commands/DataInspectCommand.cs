using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class DataInspectCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "inspect",
            "Show what is understood of a price file.",
            "data inspect BTC-USD.csv",
            "data inspect stocks.xlsx --ticker AAPL --date-order day-first");
        var file = AddFile(command);
        var priceFlags = new PriceFlags(command);
        command.SetAction(parsed =>
        {
            var reading = priceFlags.Read(parsed, parsed.GetRequiredValue(file), terminal);
            if (command.WantsJson(parsed))
            {
                terminal.Json(Json(reading));
            }
            else
            {
                Print(reading, terminal);
            }
        });
        return command;
    }

    public static Argument<string> AddFile(Command command)
    {
        var file = new Argument<string>("FILE") { Description = "A price file: text, a workbook or one of LEAN's daily zips." };
        command.Add(file);
        return file;
    }

    public static JsonObject Json(PriceReading reading)
    {
        var series = reading.Series;
        JsonObject Close(Index index) => new() { ["date"] = Stamp.Format(series.Times[index]), ["close"] = series.Closes[index] };
        return new JsonObject
        {
            ["rows"] = series.Count,
            ["first"] = Close(0),
            ["last"] = Close(^1),
            ["barsPerYear"] = Show.Json(TradingCalendar.BarsPerYear(series.Times)),
            ["column"] = reading.Column,
            ["ticker"] = reading.Ticker,
            ["dateColumn"] = reading.DateColumn,
            ["dateOrder"] = Spell(reading.DateOrder),
            ["decimal"] = Spell(reading.DecimalMark),
            ["format"] = reading.Format,
            ["skippedRows"] = reading.SkippedRows,
            ["duplicates"] = reading.Duplicates,
            ["gaps"] = reading.Gaps,
            ["jumps"] = reading.Jumps,
            ["warnings"] = Show.Json(reading.Warnings),
        };
    }

    public static void Print(PriceReading reading, Terminal terminal)
    {
        var series = reading.Series;
        string Close(Index index) => string.Create(CultureInfo.InvariantCulture, $"{Stamp.Format(series.Times[index])}  {series.Closes[index]}");
        (string Label, string? Value)[] facts =
        [
            ("Format", reading.Format),
            ("Ticker", reading.Ticker),
            ("Price column", reading.Column),
            ("Decimal mark", Spell(reading.DecimalMark)),
            ("Date column", reading.DateColumn),
            ("Date order", Spell(reading.DateOrder)),
            ("Rows", $"{series.Count}"),
            ("First", Close(0)),
            ("Last", Close(^1)),
            ("Bars a year", Figure.Number(TradingCalendar.BarsPerYear(series.Times), "0.##")),
            ("Skipped rows", $"{reading.SkippedRows}"),
            ("Duplicates", $"{reading.Duplicates}"),
            ("Gaps", $"{reading.Gaps}"),
            ("Jumps", $"{reading.Jumps}"),
        ];
        foreach (var (label, value) in facts.Where(fact => !string.IsNullOrEmpty(fact.Value)))
        {
            terminal.Line($"{label,-14}{value}");
        }
    }

    private static string? Spell<T>(T? choice)
        where T : struct, Enum => choice is { } known ? SettingsText.Spell(known) : null;
}

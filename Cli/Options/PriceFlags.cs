using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that say how price files are read.</summary>
internal sealed class PriceFlags(Command command)
{
    private readonly Flag _column =
        new(command, "column", "header", "The price column's header or number. [default: the adjusted close, else the close]");
    private readonly Flag _ticker = new(command, "ticker", "ticker", "The asset to read from a file or LEAN data folder that holds several.");
    private readonly Flag _dateColumn = new(command, "date-column", "header", "The date column's header or number, if it isn't found.");
    private readonly Flag _dateOrder =
        new(command, "date-order", "day-first|month-first|year-first", "How to read 01/02/03, if the file doesn't show it.");
    private readonly Flag _decimal = new(command, "decimal", "point|comma", "The decimal mark, if the file doesn't show it.");
    private readonly Flag _sheet = new(command, "sheet", "name", "The sheet to read from a workbook that has prices on several.");

    /// <summary>Adds the usual optional PRICES argument to a command.</summary>
    public static Argument<string?> AddArgument(Command command)
    {
        var argument = new Argument<string?>("PRICES")
        {
            Description = "A price file. [default: the sample, the S&P 500 from 2000 to 2020]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        command.Add(argument);
        return argument;
    }

    /// <summary>Reads a file, or the sample for null, and shows its warnings.</summary>
    public PriceReading Read(ParseResult parsed, string? path, Terminal terminal)
    {
        var options = new PriceFileOptions
        {
            Column = _column.Text(parsed),
            Ticker = _ticker.Text(parsed),
            DateColumn = _dateColumn.Text(parsed),
            DateOrder = _dateOrder.Choice<DateOrder>(parsed),
            DecimalMark = _decimal.Choice<DecimalMark>(parsed),
            Sheet = _sheet.Text(parsed),
        };
        if (path is null && (options.Ticker ?? options.Column ?? options.DateColumn ?? options.Sheet) is not null)
        {
            throw new InvalidInputException("--ticker, --column, --date-column and --sheet choose within a price file, but none is named.");
        }

        if (path is not null && IsOutput(parsed, path))
        {
            throw new InvalidInputException($"--out would replace {path}, the file being read. Choose another folder, or rename the file.");
        }

        var reading = path is null ? PriceFile.Sample() : PriceFile.Read(path, options, terminal.Cancellation);
        foreach (var warning in reading.Warnings)
        {
            terminal.Warn(warning);
        }

        return reading;
    }

    private static bool IsOutput(ParseResult parsed, string path) =>
        Path.GetFileName(path) is "path.csv" or "compare.csv" or "scores.csv"
        && parsed.CommandResult.Command.Options.OfType<Option<string>>().FirstOrDefault(option => option.Name == "--out") is { } output
        && parsed.GetValue(output) is { } folder && Path.GetFullPath(Path.Combine(folder, Path.GetFileName(path))) == Path.GetFullPath(path);
}

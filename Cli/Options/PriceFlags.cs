using System.CommandLine;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that say how price files are read.</summary>
internal sealed class PriceFlags(Command command)
{
    private readonly Flag _column = new(command, "column", "header", "The price column. [default: the adjusted close, else the close]");

    /// <summary>Adds the usual optional PRICES argument to a command.</summary>
    public static Argument<string?> AddArgument(Command command)
    {
        var argument = new Argument<string?>("PRICES") { Description = "A price file. [default: the sample, the S&P 500 from 2000 to 2020]", Arity = ArgumentArity.ZeroOrOne };
        command.Add(argument);
        return argument;
    }

    /// <summary>Reads a file, or the sample for null, and shows its warnings.</summary>
    public PriceReading Read(ParseResult parsed, string? path, Terminal terminal)
    {
        var reading = path is null ? PriceFile.Sample() : PriceFile.Read(path, new PriceFileOptions { Column = _column.Text(parsed) });
        foreach (var warning in reading.Warnings)
        {
            terminal.Warn(warning);
        }

        return reading;
    }
}

using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Settles what a price file leaves open.</summary>
public sealed record PriceFileOptions
{
    /// <summary>The price column's header. By default the adjusted close, else the close.</summary>
    public string? Column { get; init; }
}

/// <summary>A series and how it was read.</summary>
public sealed class PriceReading
{
    internal PriceReading(PriceSeries series, string column, IReadOnlyList<string> warnings) => (Series, Column, Warnings) = (series, column, warnings);

    /// <summary>The prices.</summary>
    public PriceSeries Series { get; }

    /// <summary>The column that was read.</summary>
    public string Column { get; }

    /// <summary>What the user should know about the file.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>Reads price files.</summary>
public static class PriceFile
{
    /// <summary>Reads a file, or throws <see cref="InvalidInputException"/> with the cause.</summary>
    public static PriceReading Read(string path, PriceFileOptions? options = null) =>
        File.Exists(path)
            ? Read(Path.GetFileNameWithoutExtension(path), File.OpenText(path), options)
            : throw new InvalidInputException($"There is no file {path}.");

    /// <summary>The sample series: the S&amp;P 500 index, daily, from January 2000 to April 2020.</summary>
    public static PriceReading Sample() =>
        Read("sp500", new StreamReader(typeof(PriceFile).Assembly.GetManifestResourceStream("sp500.csv") ?? Stream.Null), null);

    private static PriceReading Read(string name, StreamReader source, PriceFileOptions? options)
    {
        using var reader = source;
        var header = (reader.ReadLine() ?? "").Split(',');
        string[] wanted = options?.Column is { } chosen ? [chosen] : ["Adj Close", "Close"];
        var column = wanted.Select(title => Array.FindIndex(header, cell => cell.Equals(title, StringComparison.OrdinalIgnoreCase))).FirstOrDefault(i => i > 0);
        if (column == 0)
        {
            throw new InvalidInputException($"{name} has no column {wanted[^1]}.");
        }

        List<DateTime> times = [];
        List<double> closes = [];
        while (reader.ReadLine()?.Split(',') is { } cells)
        {
            var line = string.Create(CultureInfo.InvariantCulture, $"{name}, line {times.Count + 2}:");
            times.Add(Stamp.Parse(line + " the date", cells[0]));
            closes.Add(SettingsText.ParseNumber(line + " the close", cells.ElementAtOrDefault(column) ?? ""));
        }

        return new PriceReading(new PriceSeries(name, times, closes), header[column], []);
    }
}

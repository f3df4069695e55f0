using System.Globalization;
using System.IO.Compression;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>What LEAN's map and factor files say of the company that last traded under a ticker.</summary>
internal sealed class LeanEquity
{
    /// <summary>The date that ends the map file of a company that is still listed.</summary>
    private static readonly DateTime StillListed = new(2050, 12, 31);

    private readonly DateTime[] _factorDays;
    private readonly decimal[] _factors;

    public LeanEquity(string marketFolder, string ticker)
    {
        // Map files are named after a company's last ticker, so any but a current one means a search through all of them.
        var maps = Path.Combine(marketFolder, "map_files");
        var company = Companies(maps, ticker).FirstOrDefault(each => each.Map[^1] == (StillListed, ticker))
            ?? Companies(maps, null).Where(each => each.Map.Exists(row => row.Ticker == ticker))
                .MaxBy(each => each.Map.FindLast(row => row.Ticker == ticker).Day);
        var factors = Files(Path.Combine(marketFolder, "factor_files"), company?.Name ?? ticker)
            .SelectMany(file => FactorsOf(file.Name, file.Lines))
            .DistinctBy(row => row.Day)
            .OrderBy(row => row.Day)
            .ToList();
        (_factorDays, _factors) = ([.. factors.Select(row => row.Day)], [.. factors.Select(row => row.Factor)]);

        // A row gives the last day of its ticker, and the first row also the day of listing. LEAN reads nothing from before the factors start.
        var first = company?.Map[0].Day ?? DateTime.MinValue;
        first = HasFactors && _factorDays[0] > first ? _factorDays[0].AddDays(-1) : first;
        foreach (var (last, mapped) in company?.Map ?? [(StillListed, ticker)])
        {
            if (Tickers.Count > 0 && Tickers[^1].Ticker == mapped)
            {
                Tickers[^1] = Tickers[^1] with { Last = last };
            }
            else if (last >= first)
            {
                Tickers.Add((mapped, Tickers.Count == 0 ? first : Tickers[^1].Last.AddDays(1), last));
            }
        }
    }

    /// <summary>The tickers that it traded under, each with its first and last day.</summary>
    public List<(string Ticker, DateTime First, DateTime Last)> Tickers { get; } = [];

    public bool HasFactors => _factors.Length > 0;

    public static bool TryParseDay(string text, string format, out DateTime day) =>
        DateTime.TryParseExact(text, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out day) && day.Year is > 1700 and < 2200;

    /// <summary>What a day's raw price is multiplied by: the factor of the first row on or after it.</summary>
    public decimal Factor(DateTime day)
    {
        var index = Array.BinarySearch(_factorDays, day);
        index = index < 0 ? ~index : index;
        return index < _factors.Length ? _factors[index] : 1;
    }

    private static IEnumerable<Company> Companies(string folder, string? name) =>
        Files(folder, name).Select(file => new Company(file.Name, [.. MapOf(file.Name, file.Lines).OrderBy(row => row.Day)]))
            .Where(company => company.Map.Count > 0);

    private static IEnumerable<(DateTime Day, string Ticker)> MapOf(string name, string[] lines) =>
        lines.Select(line => line.Split(',') is [var date, var ticker, ..] && TryParseDay(date, "yyyyMMdd", out var day)
            && ticker == Path.GetFileName(ticker)
            ? (day, ticker.ToLowerInvariant())
            : throw new InvalidInputException($"the map file {name}.csv has the unreadable row {Words.Quote(line)}."));

    /// <summary>As in LEAN, rows whose factors overflowed or are zero don't count.</summary>
    private static IEnumerable<(DateTime Day, decimal Factor)> FactorsOf(string name, string[] lines) => lines
        .Where(line => !line.Contains("inf", StringComparison.Ordinal) && !line.Contains("e+", StringComparison.Ordinal))
        .Select(line => line.Split(',') is [var date, var price, var split, ..] && TryParseDay(date, "yyyyMMdd", out var day)
            && Number(price) * Number(split) is < 1e12m and { } factor
            ? (Day: day, Factor: factor)
            : throw new InvalidInputException($"the factor file {name}.csv has the unreadable row {Words.Quote(line)}."))
        .Where(row => row.Factor > 0);

    private static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e12m ? value : null;

    /// <summary>The CSV file of one name, or all for null. The newest of QuantConnect's dated zips wins over loose files.</summary>
    private static IEnumerable<(string Name, string[] Lines)> Files(string folder, string? name)
    {
        static (string, string[]) Read(string file, long length, Func<Stream> open)
        {
            Limits.Require(length, Limits.LeanDailyBytes, file, "bytes");
            using var text = new StreamReader(open());
            return (Path.GetFileNameWithoutExtension(file),
                text.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
        }

        if (!Directory.Exists(folder))
        {
            yield break;
        }

        var newest = Directory.EnumerateFiles(folder, Path.GetFileName(folder) + "_*.zip").Max(StringComparer.Ordinal);
        using var archive = newest is null ? null : ZipFile.OpenRead(newest);
        var files = archive is null
            ? new DirectoryInfo(folder).EnumerateFiles($"{name ?? "*"}.csv").Select(file => Read(file.Name, file.Length, file.OpenRead))
            : archive.Entries.Where(entry => name is null ? entry.Name.EndsWith(".csv", StringComparison.Ordinal) : entry.Name == name + ".csv")
                .Select(entry => Read(entry.Name, entry.Length, entry.Open));
        foreach (var file in files)
        {
            yield return file;
        }
    }

    private sealed record Company(string Name, List<(DateTime Day, string Ticker)> Map);
}

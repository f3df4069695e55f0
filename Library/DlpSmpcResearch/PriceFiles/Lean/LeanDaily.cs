using System.Globalization;
using System.IO.Compression;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>One asset's daily bars in a LEAN data folder, at TYPE/MARKET/daily/TICKER.zip.</summary>
internal sealed class LeanDaily(FileInfo zip, DirectoryInfo market, bool isEquity)
{
    /// <summary>Equity prices are stored as whole numbers of this part of the currency.</summary>
    private const decimal EquityUnit = 0.0001m;

    private const int TradeCells = 6;
    private const int QuoteCells = 11;

    /// <summary>The asset that a zip in a data folder holds, or that the ticker names in a data folder. Null for any other file.</summary>
    public static LeanDaily? Find(string path, PriceFileOptions options)
    {
        var zip = Directory.Exists(path) ? FindZip(new DirectoryInfo(path), options.Ticker) : new FileInfo(path);
        if (zip.Extension != ".zip" || zip.Directory is not { Name: "daily", Parent: { Parent.Name: var type } market })
        {
            return null;
        }

        return type is "equity" or "crypto" or "cryptofuture" or "forex" or "cfd" or "index" ? new LeanDaily(zip, market, type == "equity") : null;
    }

    /// <summary>The closes as LEAN's default, adjusted, subscription gives them, without the bars that it fills forward.</summary>
    public PriceReading Read(PriceFileOptions options)
    {
        var ticker = Path.GetFileNameWithoutExtension(zip.Name).Split('_')[0];
        if (options.Ticker is { } wanted && Words.Squash(wanted) != Words.Squash(ticker))
        {
            throw PriceChoice.NoSuchTicker(wanted, [ticker.ToUpperInvariant()]);
        }

        var column = (options.Column is null ? "" : Words.Squash(options.Column)) switch
        {
            "" or "adjclose" or "adjustedclose" when isEquity => "adjusted close",
            "" or "close" => "close",
            _ => throw new InvalidInputException(
                $"--column can only be close{(isEquity ? " or \"adjusted close\"" : "")} for LEAN's data, but is {Words.Quote(options.Column)}."),
        };
        var equity = isEquity ? new LeanEquity(market.FullName, ticker) : null;
        List<string> warnings = [];
        if (equity is { HasFactors: false } && column != "close")
        {
            column = "close";
            warnings.Add("there is no factor file for it, so the prices are not adjusted for splits or dividends, here or in LEAN.");
        }

        var closes = new CloseList(0);
        foreach (var (mapped, first, last) in equity?.Tickers ?? [(Path.GetFileNameWithoutExtension(zip.Name), DateTime.MinValue, DateTime.MaxValue)])
        {
            var file = Path.Combine(market.FullName, "daily", mapped + ".zip");
            if (!File.Exists(file))
            {
                warnings.Add($"it traded as {mapped.ToUpperInvariant()} until {Stamp.Format(last)}, but {mapped}.zip is missing.");
                continue;
            }

            foreach (var (day, close, line) in Bars(file).Where(bar => bar.Day >= first && bar.Day <= last))
            {
                // In decimals and in LEAN's order, so that the rounding is LEAN's too.
                closes.Add(day, default, (double)(equity is null ? close : close * EquityUnit * (column == "close" ? 1 : equity.Factor(day))), line);
            }
        }

        var series = closes.Count > 0
            ? closes.ToSeries(ticker.ToUpperInvariant())
            : throw new InvalidInputException("it has no bars in the period that LEAN would read.");
        var audit = new SeriesAudit(series);
        return new PriceReading(series, column, [.. warnings.Concat(audit.Warnings).Select(warning => $"{zip.Name}: {warning}")])
        {
            Ticker = series.Name,
            Format = $"LEAN daily {market.Parent?.Name} data",
            DateColumn = "column 1",
            Duplicates = closes.Duplicates.Count,
            Gaps = audit.Gaps,
            Jumps = audit.Jumps,
        };
    }

    private static FileInfo FindZip(DirectoryInfo folder, string? ticker)
    {
        var name = ticker?.Trim().ToLowerInvariant() ?? throw new InvalidInputException(
            "this is a folder. Name a price file, or for a LEAN data folder add --ticker.");
        var zips = folder.EnumerateDirectories().SelectMany(type => type.EnumerateDirectories())
            .SelectMany(_ => new[] { $"{name}.zip", $"{name}_trade.zip" }, (market, file) => Path.Combine(market.FullName, "daily", Path.GetFileName(file)))
            .Select(path => new FileInfo(path))
            .Where(zip => zip.Exists)
            .ToList();
        return zips switch
        {
            [var only] => only,
            [] => throw new InvalidInputException($"there is no daily zip for {Words.Quote(ticker)} in this folder."),
            _ => throw new InvalidInputException($"several markets have {Words.Quote(ticker)}. Name one of these: " +
                Words.List(zips.Select(zip => Path.GetRelativePath(folder.FullName, zip.FullName)).Order(StringComparer.Ordinal))),
        };
    }

    private static IEnumerable<(DateTime Day, decimal Close, int Line)> Bars(string file)
    {
        using var archive = ZipFile.OpenRead(file);
        var entry = archive.Entries.Count > 0 ? archive.Entries[0] : throw new InvalidInputException($"{Path.GetFileName(file)} is empty.");
        Limits.Require(entry.Length, Limits.LeanDailyBytes, $"{Path.GetFileName(file)}, unpacked,", "bytes");
        using var text = new StreamReader(entry.Open());
        for (var line = 1; text.ReadLine() is { } row; line++)
        {
            if (row.Length > 0)
            {
                var cells = row.Split(',');
                yield return LeanEquity.TryParseDay(cells[0], "yyyyMMdd HH:mm", out var day) && CloseOf(cells) is > 0 and var close
                    ? (day.Date, close, line)
                    : throw new InvalidInputException(
                        $"line {line} of {Path.GetFileName(file)} is no LEAN bar with a positive close: {Words.Quote(row)}.");
            }
        }
    }

    /// <summary>A trade bar's close, or the middle of a quote bar's closing bid and ask. A quote with one side stands at that side.</summary>
    private static decimal CloseOf(string[] cells)
    {
        decimal At(int index) => decimal.TryParse(cells[index], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e18m
            ? value
            : 0;

        return cells.Length switch
        {
            TradeCells or TradeCells - 1 => At(4),
            QuoteCells => At(4) > 0 && At(9) > 0 ? (At(4) + At(9)) / 2 : Math.Max(At(4), At(9)),
            _ => 0,
        };
    }
}

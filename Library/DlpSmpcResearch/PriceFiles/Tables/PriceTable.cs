using System.IO.Compression;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>A file's table, which can be passed over any number of times.</summary>
/// <param name="OpenRows">Starts a pass.</param>
/// <param name="Head">The first rows.</param>
/// <param name="Format">The kind of file, in words.</param>
/// <param name="Separator">Null for a workbook.</param>
/// <param name="Lines">The number of lines, or 0 if it is unknown.</param>
/// <param name="Sheet">A workbook's sheet.</param>
internal sealed record PriceTable(Func<IRows> OpenRows, TableHead Head, string Format, char? Separator = null, int Lines = 0, string? Sheet = null)
{
    /// <summary>Tells the kind of file from its first bytes, never from its name.</summary>
    public static PriceTable Open(string path, PriceFileOptions options, CancellationToken cancellation)
    {
        var open = Reopenable(path);
        var magic = new byte[4];
        using (var stream = open())
        {
            stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        }

        var table = magic switch
        {
            [0x1F, 0x8B, ..] => TextTable.Open(() => new GZipStream(open(), CompressionMode.Decompress), cancellation),
            [0x50, 0x4B, 3 or 5, 4 or 6] => OpenZip(open, options, cancellation),
            [0xD0, 0xCF, 0x11, 0xE0] => OpenWorkbook(open, new FileInfo(path).Length, options),
            _ => TextTable.Open(open, cancellation),
        };
        return options.Sheet is null || table.Sheet is not null
            ? table
            : throw new InvalidInputException("--sheet is for workbooks, and this is a text file.");
    }

    private static Func<Stream> Reopenable(string path)
    {
        Stream OpenFile() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);

        using var stream = OpenFile();
        if (stream.CanSeek)
        {
            Limits.Require(stream.Length, Limits.FileBytes, "the file", "bytes");
            return OpenFile;
        }

        var held = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            Limits.Require(held.Length + count, Limits.PipeBytes, "piped input", "bytes");
            held.Write(buffer, 0, count);
        }

        return () => new MemoryStream(held.GetBuffer(), 0, (int)held.Length, writable: false);
    }

    private static PriceTable OpenZip(Func<Stream> open, PriceFileOptions options, CancellationToken cancellation)
    {
        using var archive = new ZipArchive(open());
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
        {
            return OpenWorkbook(open, archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, Limits.FileBytes)), options);
        }

        if (archive.GetEntry("content.xml") is not null)
        {
            throw new InvalidInputException("OpenDocument files aren't read. Save it as .xlsx or .csv.");
        }

        var files = archive.Entries.Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.')).ToList();
        var tables = files.Count == 1 ? files : files.FindAll(entry => entry.Name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase));
        if (tables is not [var only])
        {
            throw new InvalidInputException(
                $"a zip must hold one price file, but this holds {Words.Count(files.Count, "file")}. Unpack it and name one.");
        }

        Limits.Require(only.Length, Limits.FileBytes, "the unpacked file", "bytes");
        var index = archive.Entries.IndexOf(only);
        return TextTable.Open(() => new EntryStream(new ZipArchive(open()), index), cancellation);
    }

    private static PriceTable OpenWorkbook(Func<Stream> open, long unpackedBytes, PriceFileOptions options)
    {
        Limits.Require(unpackedBytes, Limits.WorkbookBytes, "the unpacked workbook", "bytes");
        List<PriceTable> sheets = [];
        using (var rows = new SheetRows(open(), 0))
        {
            for (var (index, more) = (0, true); more; (index, more) = (index + 1, rows.NextSheet()))
            {
                var sheet = index;
                if (rows.IsVisible || options.Sheet is not null)
                {
                    var format = $"workbook, sheet {rows.SheetName}";
                    sheets.Add(new PriceTable(() => new SheetRows(open(), sheet), new TableHead(rows), format, Sheet: rows.SheetName));
                }
            }
        }

        var names = Words.List(sheets.Select(sheet => sheet.Sheet));
        var named = (options.Sheet ?? options.Ticker) is { } name ? Words.Named(sheets, sheet => sheet.Sheet, name) : [];
        if (named.Count > 0 || options.Sheet is not null)
        {
            return named.FirstOrDefault() ?? throw new InvalidInputException($"there is no sheet {Words.Quote(options.Sheet)}. The sheets are {names}.");
        }

        // Notes beside the prices may hold a date and a number too, but under no heading of a price.
        var filled = sheets.FindAll(sheet => sheet.Head.Data.Count > 0);
        var priced = filled.Count == 1 ? filled : filled.FindAll(sheet => sheet.Head.Data.Count > 2 || sheet.Head.NamesPrice);
        return priced switch
        {
            [var only] => only,
            [] => throw new InvalidInputException($"no sheet has rows with a date and a price. The sheets are {names}."),
            _ => throw new InvalidInputException(
                $"several sheets may hold prices: {Words.List(priced.Select(sheet => sheet.Sheet))}. Choose one with --sheet."),
        };
    }
}

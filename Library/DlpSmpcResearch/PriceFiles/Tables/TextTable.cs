using System.Text;
using System.Text.Unicode;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Works out a text file's encoding and separator, and checks it against the limits before any of it is parsed.</summary>
internal static class TextTable
{
    private const int BufferLength = 1 << 15;

    public static PriceTable Open(Func<Stream> open, CancellationToken cancellation)
    {
        var start = new byte[BufferLength];
        using (var stream = open())
        {
            Array.Resize(ref start, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        }

        var encoding = EncodingOf(start);
        TextReader OpenText() => new StreamReader(open(), encoding, detectEncodingFromByteOrderMarks: false, BufferLength);

        var opening = encoding.GetString(start).TrimStart('\uFEFF').Trim();
        RequireText(opening);
        var lines = CountLines(OpenText, cancellation);

        // The separator is the one that gives rows with a date and a number. A comma can be a decimal mark and a space part of a date, so they come last.
        PriceTable? best = null;
        (char, string)[] separators = [('\t', "tabs"), (';', "semicolons"), ('|', "bars"), (',', "commas"), (' ', "spaces")];
        foreach (var (separator, name) in separators)
        {
            if (opening.Contains(separator) && (separator != ' ' || best is null) && best?.Head.IsFull != true)
            {
                IRows OpenRows() => new TextRows(OpenText(), separator);
                if (HeadOf(OpenRows, opening, separator) is { } head && head.Data.Count > (best?.Head.Data.Count ?? 0))
                {
                    best = new PriceTable(OpenRows, head, $"{encoding.WebName} text, separated by {name}", separator, lines);
                }
            }
        }

        return best ?? throw NoPrices(opening);
    }

    /// <summary>Null if the quotes don't fit this separator but may fit another.</summary>
    private static TableHead? HeadOf(Func<IRows> open, string opening, char separator)
    {
        using var rows = open();
        try
        {
            return new TableHead(rows);
        }
        catch (InvalidInputException) when ("\t;|,".Any(other => opening.AsSpan().Count(other) > opening.AsSpan().Count(separator)))
        {
            return null;
        }
    }

    private static Encoding EncodingOf(byte[] start)
    {
        switch (start)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32;
            case [0, 0, 0xFE, 0xFF, ..]:
                return new UTF32Encoding(bigEndian: true, byteOrderMark: true);
            case [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode;
            case [0xEF, 0xBB, 0xBF, ..]:
                return Encoding.UTF8;
        }

        // The buffer may end within a character.
        var whole = start.Length < BufferLength ? start : start.AsSpan(0, start.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127) + 1);
        return Utf8.IsValid(whole) ? Encoding.UTF8 : CodePageOf(start[..Math.Min(start.Length, 2048)]);
    }

    /// <summary>Digits are the same in every code page, so a wrong choice can only leave a heading or a month unknown.</summary>
    private static Encoding CodePageOf(byte[] start)
    {
        int[] pages = [1252, 1250, 1251, 1253, 1254, 936, 932, 949];
        return pages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.Latin1)
            .MaxBy(encoding => encoding.GetString(start).Split(['\n', '\r', '\t', ';', ',', '|'])
                .Count(cell => Heading.Of(cell).Kind != HeadingKind.Unknown))
            ?? Encoding.Latin1;
    }

    private static void RequireText(string opening)
    {
        var fault = opening switch
        {
            "" => "the file is empty.",
            _ when opening.Contains('\0') && 100 * opening.Count(symbol => symbol < '\t') > opening.Length =>
                "this is neither text nor a workbook. Export the prices as .csv or .xlsx.",
            ['{', ..] or ['[', '[' or '{' or '\r' or '\n', ..] =>
                "this is JSON, not a table. If a download saved it, it may be the vendor's error message.",
            ['<', '!' or '?', ..] or ['<', 'h', 't', 'm', 'l', ..] or ['<', 't', 'a', 'b', 'l', 'e', ..] =>
                "this is HTML or XML, not a table. If a download saved it, it may be the vendor's error page.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InvalidInputException(fault);
        }
    }

    private static int CountLines(Func<TextReader> open, CancellationToken cancellation)
    {
        using var text = open();
        var buffer = new char[BufferLength];
        long lines = 0, length = 0, total = 0;
        var followsReturn = false;
        while (text.Read(buffer, 0, buffer.Length) is > 0 and var count)
        {
            cancellation.ThrowIfCancellationRequested();
            var block = buffer.AsSpan(0, count);

            // A block is shorter than the limit, so only a line that runs across blocks can pass it.
            var firstEnd = block.IndexOfAny('\r', '\n');
            length += firstEnd < 0 ? count : firstEnd;
            Limits.Require(length, Limits.LineLength, $"line {lines + 1}", "characters");
            length = firstEnd < 0 ? length : count - 1 - block.LastIndexOfAny('\r', '\n');
            lines += block.Count('\n') + block.Count('\r') - block.Count("\r\n") - (followsReturn && block[0] == '\n' ? 1 : 0);
            followsReturn = block[^1] == '\r';
            Limits.Require(lines, Limits.Lines, "the file", "lines");
            Limits.Require(total += count, Limits.FileBytes, "the unpacked file", "bytes");
        }

        return (int)lines + (length > 0 ? 1 : 0);
    }

    private static InvalidInputException NoPrices(string opening)
    {
        var lines = opening.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        var example = Array.Find(lines, line => line.Count(char.IsAsciiDigit) > 4) ?? lines[^1];
        return new InvalidInputException(lines.Length == 1
            ? $"there are no prices, only the line {Words.Quote(example)}."
            : $"no row has both a date, such as 2024-01-31, and a price. One row is {Words.Quote(example)}.");
    }
}

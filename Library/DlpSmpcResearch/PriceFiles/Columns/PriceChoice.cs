using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Chooses the price column, or refuses and names the flag that would.</summary>
internal sealed class PriceChoice(PriceTable table, TableLayout layout, PriceFileOptions options)
{
    private readonly TableHead _head = table.Head;

    /// <summary>The best column first, then the close to fall back on if an adjusted close proves empty.</summary>
    public List<Column> From(List<Column> columns)
    {
        columns = WithTickers(columns);
        if (options.Column is { } wanted)
        {
            return [Only(OfOneTicker(Column.Chosen(columns, "--column", wanted)))];
        }

        if (options.Ticker is { } ticker && layout.Ticker is null && Words.Named(columns, column => column.Title, ticker) is [var titled])
        {
            return [titled with { Ticker = titled.Title }];
        }

        var priced = columns.FindAll(MayHoldPrices);

        // "Value" is an exchange's word for turnover too, so it counts only if no other column might be the price.
        var hasRival = columns.Exists(column => column.Heading.Kind is < HeadingKind.Value or HeadingKind.Unknown
            && column.Title.Length > 0 && IsNumeric(column));
        var plain = priced.FindAll(column => column.Heading.Rest.Length == 0 && !(hasRival && column.Heading.Kind == HeadingKind.Value));
        var closes = plain.Count > 0
            ? plain
            : priced.FindAll(column => column.Heading.Kind <= HeadingKind.Last).ConvertAll(column => column with { Ticker = column.Heading.Rest });
        if (closes.Count == 0)
        {
            return OfOneTicker([Unnamed(columns)]);
        }

        closes = OfOneTicker(closes);
        var kind = closes.Min(column => column.Heading.Kind);
        var best = Only(closes.FindAll(column => column.Heading.Kind == kind));
        var other = priced.Find(column => column.Heading is { Kind: HeadingKind.AdjustedClose or HeadingKind.Close, Rest: not "" });
        if (kind != HeadingKind.AdjustedClose && plain.Count > 0 && other is not null)
        {
            layout.Warnings.Add($"read {Words.Quote(best.Name)}, but {Words.Quote(other.Name)} may be the adjusted close. --column chooses.");
        }

        return kind == HeadingKind.AdjustedClose && closes.Find(column => column.Heading.Kind == HeadingKind.Close) is { } close ? [best, close] : [best];
    }

    /// <summary>Gives each column the ticker above or below its heading. Merged cells leave blanks, which repeat the cell to their left.</summary>
    private List<Column> WithTickers(List<Column> columns)
    {
        if (_head.Header is not { } header)
        {
            return columns;
        }

        var beside = _head.Rows
            .Where(row => Math.Abs(row.Line - header.Line) == 1 && row.Reach > 1 && row.Width >= header.Reach
                && DateForms.Of(row[layout.Date.Index]) is null)
            .ToList();
        var repeats = columns.Where(column => column.Heading.IsPrice).GroupBy(column => column.Title).Any(same => same.Count() > 1);
        bool IsLabelled(HeadRow row) =>
            Heading.Of(row[layout.Date.Index]).Kind == HeadingKind.Ticker && (row.Line > header.Line || layout.Date.Title == "Price");
        bool IsUnderMerged(HeadRow row) => row.Line > header.Line && columns.Exists(column => column.Title.Length == 0 && row[column.Index].Length > 0);
        if ((beside.Find(IsLabelled) ?? beside.FindLast(row => repeats || IsUnderMerged(row))) is not { } tickers)
        {
            return columns;
        }

        List<Column> filled = [];
        foreach (var column in columns)
        {
            var left = filled.LastOrDefault();
            var titled = column.Title.Length == 0 && left is not null && tickers[column.Index].Length > 0 ? left with { Index = column.Index } : column;
            filled.Add(titled with { Ticker = tickers[column.Index].Length > 0 ? tickers[column.Index] : left?.Ticker });
        }

        return filled;
    }

    private List<Column> OfOneTicker(List<Column> columns)
    {
        var tickers = columns.Select(column => column.Ticker).OfType<string>().Distinct().ToList();
        if (options.Ticker is not { } wanted || layout.Ticker is not null)
        {
            return tickers.Count <= 1 ? columns : throw SeveralTickers(tickers);
        }

        if (tickers.Count > 0)
        {
            return Words.Named(columns, column => column.Ticker, wanted) is { Count: > 0 } named ? named : throw NoSuchTicker(wanted, tickers);
        }

        if (Words.Squash(table.Sheet) != Words.Squash(wanted))
        {
            layout.Warnings.Add($"the file names no tickers, so nothing shows that these prices are {Words.Quote(wanted)}'s.");
        }

        return columns;
    }

    public static InvalidInputException SeveralTickers(IEnumerable<string> tickers) =>
        new($"there are several tickers: {Words.List(tickers)}. Choose one with --ticker.");

    public static InvalidInputException NoSuchTicker(string wanted, IEnumerable<string> tickers) =>
        new($"there is no ticker {Words.Quote(wanted)}. The tickers are {Words.List(tickers)}.");

    /// <summary>A close stays the close whatever it holds, so that a bad one is an error. But "adjusted" may head a switch, and "last" a name.</summary>
    private bool MayHoldPrices(Column column) => column.Heading.Kind switch
    {
        HeadingKind.AdjustedClose => column.Title.Length > "adjusted".Length
            || !_head.Mostly(column.Index, cell => cell is "0" or "1" || !cell.Any(char.IsAsciiDigit)),
        HeadingKind.Close => true,
        _ => column.Heading.IsPrice && !_head.Mostly(column.Index, cell => !cell.Any(char.IsAsciiDigit)),
    };

    private bool IsNumeric(Column column) => _head.Mostly(column.Index, cell => NumberText.IsNumber(cell));

    private Column Only(List<Column> columns) => columns.TrueForAll(column => _head.Data.All(row => row[column.Index] == row[columns[0].Index]))
        ? columns[0]
        : throw new InvalidInputException($"several columns could be the close: {Column.Numbered(columns)}. Give one's number with --column.");

    /// <summary>With no heading to go by: the only column of numbers, or the close of what are plainly bars.</summary>
    private Column Unnamed(List<Column> columns)
    {
        // A column that is blank so far may be an asset that was listed later. One before the date that counts up from 0 or 1 numbers the rows.
        bool IsBlank(Column column) => column.Title.Length > 0 && _head.Data.All(row => NumberText.IsMissing(row[column.Index]));
        bool IsRowNumber(Column column) => column.Index < layout.Date.Index && _head.Data[0][column.Index] is "0" or "1";
        var numbers = columns.FindAll(column => (IsNumeric(column) || IsBlank(column)) && !IsRowNumber(column));
        if (numbers.FindAll(column => !IsBlank(column) || column.Heading.Kind == HeadingKind.Unknown) is [{ Heading.Kind: not HeadingKind.Other } only])
        {
            return only;
        }

        if (_head.Header is not null)
        {
            throw new InvalidInputException($"no column is headed as a close or a price. Choose one of {Column.List(columns)} with --column.");
        }

        var first = _head.Data[0];
        if (first[0] is { Length: 14 } stamp && stamp[8] == ' ' && stamp[11] == ':' && !first.Cells.Any(cell => cell.Contains('.')))
        {
            throw new InvalidInputException(
                "this looks like LEAN's equity data, whose prices are unadjusted and multiplied by 10,000. " +
                "Name the daily zip where it stands in its data folder, or pass --column 5 to read the numbers as they are.");
        }

        var close = BareBars.FindClose(_head, layout, numbers)
            ?? throw new InvalidInputException(
                "there is no header, and the numbers don't show which column is the close. Give its number with --column.");
        layout.Warnings.Add($"there is no header. The numbers look like bars, so {close.Name} was read as the close. --column chooses another.");
        return close;
    }
}

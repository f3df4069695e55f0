using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Which column holds what, worked out from a table's head.</summary>
internal sealed class TableLayout
{
    private readonly TableHead _head;

    public TableLayout(PriceTable table, PriceFileOptions options)
    {
        _head = table.Head;
        if (_head.Data.Count == 0)
        {
            throw new InvalidInputException("no row has both a date, such as 2024-01-31, and a price.");
        }

        var reaches = _head.Data.Select(row => row.Reach).ToArray();
        Array.Sort(reaches);
        LeastWidth = reaches[(reaches.Length - 1) / 2];

        // R leaves the row names without a heading, so every heading belongs one column to the right.
        var titles = _head.Header?.Cells ?? [];
        var isShifted = titles.Length > 0 && LeastWidth == titles.Length + 1
            && Heading.Of(titles[0]) is { Kind: not HeadingKind.Unknown } first && first.IsTime != HoldsDates(0);
        titles = isShifted ? ["", .. titles] : titles;

        // Some exchanges add a column that the header lacks. Between commas, such a cell may as well be half of a number.
        MostWidth = titles.Length == 0 ? _head.Data.Min(row => row.Width) : table.Separator == ',' ? titles.Length : Math.Max(titles.Length, LeastWidth);
        var columns = ColumnsOf(titles, Math.Max(titles.Length, reaches[^1]));
        (Date, DateForm) = FindDate(columns, options.DateColumn);
        if (titles.Length > 0 && titles.Length != LeastWidth && (table.Separator == ' ' || HasUnheadedTime(columns)))
        {
            throw new InvalidInputException(
                $"the header has {titles.Length} cells but the rows have {LeastWidth}, so its names don't line up with the columns.");
        }

        columns.Remove(Date);
        Time = columns.Find(IsTimeOfDay);
        columns.RemoveAll(column => column == Time);
        if (columns.Find(IsOtherZone) is { } zone)
        {
            Warnings.Add($"the column {Words.Quote(zone.Name)} was not read, so times without a zone of their own were taken as UTC.");
        }

        Ticker = FindTicker(columns, options.Ticker);
        columns.RemoveAll(column => column == Ticker);
        Prices = new PriceChoice(table, this, options).From(columns);
        FirstLine = _head.Rows.First(row => row.Line > (_head.Header?.Line ?? 0) && StartsData(row)).Line;
    }

    public Column Date { get; }

    public DateForm DateForm { get; }

    /// <summary>The time of day, where it has a column of its own.</summary>
    public Column? Time { get; }

    /// <summary>The column that says which asset a row belongs to.</summary>
    public Column? Ticker { get; }

    /// <summary>The price column, then those to fall back on if it proves empty.</summary>
    public IReadOnlyList<Column> Prices { get; }

    /// <summary>The first line after the titles and headers.</summary>
    public int FirstLine { get; }

    /// <summary>A row with fewer cells has lost one.</summary>
    public int LeastWidth { get; }

    /// <summary>A row that fills more cells has had one split.</summary>
    public int MostWidth { get; }

    public List<string> Warnings { get; } = [];

    private static List<Column> ColumnsOf(string[] titles, int width)
    {
        // A lone "c" is a close only among the other initials: it is also a ticker.
        var hasInitials = titles.Contains("o", StringComparer.OrdinalIgnoreCase) && titles.Contains("h", StringComparer.OrdinalIgnoreCase);
        List<Column> columns = [];
        for (var i = 0; i < width; i++)
        {
            var title = i < titles.Length ? titles[i].ReplaceLineEndings(" ") : "";
            columns.Add(new Column(i, title, Heading.Of(hasInitials && title is "c" or "C" ? "close" : title)));
        }

        return columns;
    }

    private bool HoldsDates(int column) => _head.Mostly(column, cell => DateForms.Of(cell) is not null);

    /// <summary>Whether a time of day follows the date under another column's heading, which pushes every later column to the right.</summary>
    private bool HasUnheadedTime(List<Column> columns) => columns.ElementAtOrDefault(Date.Index + 1) is { Heading.IsTime: false, Title: not "" } next
        && _head.Mostly(next.Index, cell => cell.Contains(':') && DateText.TryScanTime(cell, out _));

    /// <summary>A first row whose date is damaged must not pass for a part of the header.</summary>
    private bool StartsData(HeadRow row)
    {
        var (date, price) = (row[Date.Index], row[Prices[0].Index]);
        var isPriced = NumberText.IsNumber(price) && price != Prices[0].Ticker && (Prices[0].Heading.IsPrice || date.Any(char.IsAsciiDigit));
        return row == _head.Data[0] || (row.Width >= LeastWidth && row[0] is not ['#', ..] && (isPriced || DateForms.Of(date) is not null));
    }

    private bool HaveSameDays((Column Column, DateForm Form) a, (Column Column, DateForm Form) b)
    {
        static DateTime? Day(HeadRow row, (Column Column, DateForm Form) dates) =>
            DateForms.TryScan(row[dates.Column.Index], dates.Form, out var date) ? date.Day(DateOrder.DayFirst) ?? date.Day(DateOrder.MonthFirst) : null;

        return _head.Data.All(row => Day(row, a) == Day(row, b));
    }

    private (Column Column, DateForm Form) FindDate(List<Column> columns, string? wanted)
    {
        List<(Column Column, DateForm Form)> best = [];
        var bestRank = int.MaxValue;
        foreach (var column in wanted is null ? columns : Column.Chosen(columns, "--date-column", wanted))
        {
            if (!HoldsDates(column.Index))
            {
                continue;
            }

            // A volume can look like any date that is a bare number, so those need a heading or the first place.
            var cells = _head.Data.Select(row => row[column.Index]).ToList();
            var form = Array.Find(
                [DateForm.Text, DateForm.Digits, DateForm.Epoch, DateForm.Serial],
                each => _head.Mostly(column.Index, cell => DateForms.Of(cell) == each));
            var isBare = form != DateForm.Text || NumberText.IsNumber(cells[0]);
            var isFirst = column.Index == 0 || (column.Index == 1 && _head.Header is null && !NumberText.IsNumber(_head.Data[0][0]));
            var isHeaded = _head.Rows.Any(row => row.Line >= _head.Header?.Line && row.Line < _head.Data[0].Line && Heading.Of(row[column.Index]).IsTime);
            if (isBare && wanted is null && !isHeaded && !(isFirst && form != DateForm.Serial && column.Heading.Kind == HeadingKind.Unknown))
            {
                continue;
            }

            // A plain date wins unless it repeats, as it does beside the full time of intraday bars. An expiry or a download date is the same in every row.
            var rank = column.Heading switch
            {
                { Kind: HeadingKind.Date, Rest: "" } => 0,
                { Kind: HeadingKind.Time, Rest: "" } => 1,
                { IsTime: true, Rest: var rest } => Words.Squash(rest) is "open" or "start" ? 2 : 3,
                _ => 4,
            };
            rank += 2 * cells.Distinct().Count() <= cells.Count && !columns.Exists(IsTimeOfDay) ? 2 : 0;
            if (rank <= bestRank)
            {
                (best, bestRank) = ([.. rank == bestRank ? best : [], (column, form)], rank);
            }
        }

        if (best.Count == 0)
        {
            throw new InvalidInputException(wanted is null
                ? $"no column clearly holds dates. The columns are {Column.List(columns)}. Choose one with --date-column."
                : $"the column {Words.Quote(wanted)} that --date-column names holds no dates.");
        }

        // Tables side by side each have their own dates.
        if (best.Skip(1).Any(other => !HaveSameDays(best[0], other)))
        {
            throw new InvalidInputException(
                $"several columns could be the date: {Column.Numbered(best.Select(dates => dates.Column))}. Give one's number with --date-column.");
        }

        if (best[0].Form == DateForm.Serial)
        {
            Warnings.Add("the dates are a spreadsheet's serial numbers, read as days since 1899-12-30. Check the first and last date.");
        }

        return best[0];
    }

    private bool IsTimeOfDay(Column column)
    {
        var isNamed = column.Heading is { Kind: HeadingKind.Time, Rest: "" };
        return (column.Heading.IsTime || column.Heading.Kind == HeadingKind.Unknown) && _head.Mostly(column.Index, cell => cell.Contains(':')
            ? DateText.TryScanTime(cell, out _) && (isNamed || column.Index <= 2)
            : isNamed && cell.Length <= 6 && cell.All(char.IsAsciiDigit));
    }

    private bool IsOtherZone(Column column) => Words.Squash(column.Title) is "timezone" or "tz" or "zone" or "utcoffset" or "gmtoffset" or "zeitzone"
        && _head.Data.Any(row => Words.Squash(row[column.Index]).Trim('0') is not ("" or "utc" or "gmt" or "z"));

    private Column? FindTicker(List<Column> columns, string? wanted)
    {
        bool IsText(Column column) => _head.Mostly(column.Index, cell => !NumberText.IsNumber(cell) && DateForms.Of(cell) is null);
        bool HoldsWanted(Column column) => _head.Data.Any(row => row[column.Index].Equals(wanted?.Trim(), StringComparison.OrdinalIgnoreCase));

        return columns.Find(column => HoldsWanted(column) && (column.Heading.Kind == HeadingKind.Name || IsText(column)))
            ?? columns.Find(column => column.Heading is { Kind: HeadingKind.Ticker, Rest: "" })
            ?? columns.Find(column => column.Heading.Kind is HeadingKind.Ticker or HeadingKind.Name && IsText(column))
            ?? columns.Find(column => _head.Header is null && column.Index <= 1 && IsText(column));
    }
}

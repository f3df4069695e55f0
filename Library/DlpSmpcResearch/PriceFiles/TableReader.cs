using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Reads one price column of a table, row by row, with no string for a cell.</summary>
internal sealed class TableReader(PriceTable table, TableLayout layout, Column price, PriceFileOptions options, CancellationToken cancellation)
{
    private readonly CloseList _closes = new(table.Lines - layout.FirstLine + 1);
    private readonly LineTally _missing = new();
    private readonly LineTally _undated = new();

    /// <summary>A time of day without colons is HHmm if it never has more than four digits, else HHmmss. Spreadsheets drop its leading zeros.</summary>
    private readonly int _clockDigits = layout.Time is { } time && table.Head.Data.All(row => row[time.Index].Length <= 4) ? 4 : 6;

    private DateOrder? _order = options.DateOrder;
    private DecimalMark? _mark = options.DecimalMark;
    private string? _ticker = layout.Ticker is null ? price.Ticker : null;
    private string? _currency;
    private bool _hasOrderedDates;
    private bool _hasUnorderedDates;

    /// <summary>A row that is harmless in a footer, and an error if prices follow it.</summary>
    private string? _faultUnlessFooter;

    /// <summary>The first price that could be in 32nds. It is an error unless a decimal mark or another price shows thousands.</summary>
    private (int Line, string Cell)? _firstInThirtySeconds;
    private bool _hasApostropheThousands;

    public static PriceReading Read(PriceTable table, string fileName, PriceFileOptions options, CancellationToken cancellation)
    {
        var layout = new TableLayout(table, options);
        foreach (var price in layout.Prices)
        {
            var reader = new TableReader(table, layout, price, options, cancellation);
            if (reader.ReadRows())
            {
                return reader.Finish(fileName);
            }

            layout.Warnings.Add($"the column {Words.Quote(price.Name)} is empty, so the unadjusted close was read.");
        }

        throw new InvalidInputException($"the column {Words.Quote(layout.Prices[0].Name)} holds no prices.");
    }

    private static InvalidInputException Fault(IRows rows, string fault) => new($"line {rows.Line}: {fault}");

    /// <summary>Whether any price was found.</summary>
    private bool ReadRows()
    {
        using var rows = table.OpenRows();
        while (rows.Next())
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows.Line >= layout.FirstLine)
            {
                ReadRow(rows);
            }
        }

        return layout.Ticker is null || options.Ticker is null || _ticker is not null
            ? _closes.Count > 0
            : throw PriceChoice.NoSuchTicker(options.Ticker, Tickers());
    }

    private void ReadRow(IRows rows)
    {
        if (!DateForms.TryScan(rows[layout.Date.Index], layout.DateForm, out var date))
        {
            PassOver(rows);
            return;
        }

        if (_faultUnlessFooter is not null)
        {
            throw new InvalidInputException(_faultUnlessFooter);
        }

        if (layout.Ticker is not null && !IsChosen(rows, rows[layout.Ticker.Index]))
        {
            return;
        }

        var cell = rows[price.Index];
        if (NumberText.IsMissing(cell))
        {
            _missing.Add(rows.Line);
            return;
        }

        if (table.Separator is not null)
        {
            RequireAligned(rows);
        }

        var clock = layout.Time is null || date.Clock != default ? date.Clock : ClockOf(rows, rows[layout.Time.Index]);
        _closes.Add(DayOf(rows, date), clock, PriceOf(rows, cell), rows.Line);
    }

    /// <summary>Deals with a row that has no date: blank, a comment, a repeated header, a footer, or a damaged row.</summary>
    private void PassOver(IRows rows)
    {
        var isBlank = true;
        for (var i = 0; i < rows.Width && isBlank; i++)
        {
            isBlank = rows[i].IsEmpty;
        }

        if (isBlank)
        {
            return;
        }

        _undated.Add(rows.Line);
        var date = rows[layout.Date.Index];
        var cell = rows[price.Index];
        if (rows[0] is ['#', ..] || NumberText.IsMissing(date))
        {
            return;
        }

        var looksDated = char.IsAsciiDigit(date[0]) && date.Length >= 5;
        if (NumberText.IsNumber(cell) || (looksDated && rows.Width == 1 && DateForms.Of(date[..Math.Min(10, date.Length)]) == DateForm.Text))
        {
            _faultUnlessFooter ??= $"line {rows.Line}: can't read the date {Words.Quote(date)}.";
            if (looksDated)
            {
                throw new InvalidInputException(_faultUnlessFooter);
            }
        }
        else if (table.Head.Header is { } header && !cell.Equals(header[price.Index], StringComparison.OrdinalIgnoreCase)
            && Heading.Of(cell.ToString()) is { Kind: not HeadingKind.Unknown, Rest: "" })
        {
            _faultUnlessFooter ??= $"line {rows.Line}: a second table starts here, with {Words.Quote(cell)} in place of " +
                $"{Words.Quote(price.Name)}. Keep one table in the file.";
        }
    }

    private bool IsChosen(IRows rows, ReadOnlySpan<char> ticker)
    {
        if (ticker.IsEmpty && options.Ticker is not null)
        {
            throw Fault(rows, "the ticker is blank, so the price can't be given to an asset.");
        }

        if (ticker.IsEmpty || ticker.Equals(_ticker ?? options.Ticker?.Trim() ?? ticker, StringComparison.OrdinalIgnoreCase))
        {
            _ticker ??= ticker.IsEmpty ? null : ticker.ToString();
            return true;
        }

        return options.Ticker is null ? throw PriceChoice.SeveralTickers(Tickers()) : false;
    }

    /// <summary>Each row's ticker, for a message.</summary>
    private IEnumerable<string> Tickers()
    {
        using var rows = table.OpenRows();
        while (layout.Ticker is not null && rows.Next())
        {
            if (rows.Line >= layout.FirstLine && DateForms.TryScan(rows[layout.Date.Index], layout.DateForm, out _))
            {
                yield return rows[layout.Ticker.Index].ToString();
            }
        }
    }

    /// <summary>A cell too few or too many moves another number into the price's place.</summary>
    private void RequireAligned(IRows rows)
    {
        for (var i = layout.MostWidth; i < rows.Width; i++)
        {
            if (!rows[i].IsEmpty)
            {
                throw Fault(rows, $"there are {rows.Width} cells where {layout.MostWidth} are expected. " +
                    "A number or text that holds the separator must be in quotes.");
            }
        }

        if (rows.Width < Math.Min(layout.LeastWidth, layout.MostWidth))
        {
            throw Fault(rows, $"there are {rows.Width} cells where {layout.LeastWidth} are expected. The row is cut short or has lost a cell.");
        }
    }

    private DateTime DayOf(IRows rows, WrittenDate date)
    {
        var cell = rows[layout.Date.Index];
        _hasOrderedDates |= date.Order is not null;
        _hasUnorderedDates |= date.Order is null;
        if (date.Order is null && date.IsPossible)
        {
            _order ??= ColumnSurvey.FindDateOrder(table, layout, cancellation) ?? throw ColumnSurvey.AmbiguousDate(rows.Line, cell);
        }

        return date.Day(_order ?? default) ?? throw Fault(rows, date.IsPossible && _order is { } order
            ? $"{Words.Quote(cell)} can't be read {SettingsText.Spell(order)}, as " +
                $"{(options.DateOrder is null ? "other dates in the column must be" : "--date-order says")}."
            : $"{Words.Quote(cell)} is no date between 1700 and 2200.");
    }

    private WrittenTime ClockOf(IRows rows, ReadOnlySpan<char> cell)
    {
        scoped var text = cell;
        if (!cell.ContainsAnyExceptInRange('0', '9'))
        {
            Span<char> padded = stackalloc char[_clockDigits];
            padded.Fill('0');
            text = cell.TryCopyTo(padded[Math.Max(0, _clockDigits - cell.Length)..]) ? padded : [];
        }

        return DateText.TryScanTime(text, out var time) ? time : throw Fault(rows, $"can't read the time {Words.Quote(cell)}.");
    }

    private double PriceOf(IRows rows, ReadOnlySpan<char> cell)
    {
        var isTyped = rows.IsTyped(price.Index);
        if (_mark is null && !isTyped && cell.ContainsAny('.', ',') && NumberText.IsNumber(cell))
        {
            _mark = NumberText.MarkOf(cell) ?? ColumnSurvey.FindDecimalMark(table, layout, price, cancellation)
                ?? throw ColumnSurvey.AmbiguousNumber(rows.Line, cell);
        }

        var mark = isTyped ? DecimalMark.Point : _mark ?? DecimalMark.Point;
        if (!NumberText.TryParse(cell, mark, out var value))
        {
            var source = options.DecimalMark is null ? "other numbers in the file have" : "--decimal says";
            throw Fault(rows, NumberText.IsNumber(cell)
                ? $"the price {Words.Quote(cell)} can't be read with a decimal {SettingsText.Spell(mark)}, as {source}."
                : $"the price {Words.Quote(cell)} in {Words.Quote(price.Name)} is neither a number nor a mark for a missing one.");
        }

        if (NumberText.CurrencyOf(cell) is { IsEmpty: false } currency && !currency.SequenceEqual(_currency ??= currency.ToString()))
        {
            throw Fault(rows, $"the price {Words.Quote(cell)} is in another currency than the earlier ones, which are in {Words.Quote(_currency)}.");
        }

        if (_mark is null && !_hasApostropheThousands && cell[1..].ContainsAny('\'', '’'))
        {
            _firstInThirtySeconds ??= (rows.Line, cell.ToString());
            _hasApostropheThousands = !NumberText.FitsThirtySeconds(cell);
        }

        return value is > 0 and <= double.MaxValue ? value : throw Fault(rows, $"a price must be positive and finite, but is {Words.Quote(cell)}.");
    }

    private PriceReading Finish(string fileName)
    {
        if (_firstInThirtySeconds is { } first && !_hasApostropheThousands && _mark is null)
        {
            throw ColumnSurvey.AmbiguousApostrophe(first.Line, first.Cell);
        }

        var stem = Path.GetFileNameWithoutExtension(fileName.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? fileName[..^3] : fileName);
        var series = _closes.ToSeries(options.Ticker is null ? stem : _ticker ?? stem);
        if (_closes.FirstLineOutOfOrder is { } line)
        {
            // A spreadsheet in the wrong locale converts the dates that it can, day for month, and leaves the rest as text.
            layout.Warnings.Add(_hasOrderedDates && _hasUnorderedDates
                ? throw new InvalidInputException(
                    $"line {line}: the dates are out of order and written in two ways, so some may have day and month swapped. Export the file again.")
                : $"the rows are out of order, first at line {line}, and were sorted.");
        }

        var audit = new SeriesAudit(series);
        string?[] warnings =
        [
            .. layout.Warnings,
            _missing.Describe("skipped", "with no price"),
            _undated.Describe("skipped", "with no date"),
            _closes.Duplicates.Describe("dropped", "with a duplicate time and the same price"),
            .. audit.Warnings,
        ];
        return new PriceReading(series, price.Name, [.. warnings.OfType<string>().Select(warning => $"{fileName}: {warning}")])
        {
            Ticker = _ticker,
            Format = table.Format,
            DateColumn = layout.Time is null ? layout.Date.Name : $"{layout.Date.Name} and {layout.Time.Name}",
            DateOrder = _hasUnorderedDates ? _order : null,
            DecimalMark = _mark,
            SkippedRows = _missing.Count + _undated.Count,
            Duplicates = _closes.Duplicates.Count,
            Gaps = audit.Gaps,
            Jumps = audit.Jumps,
        };
    }
}

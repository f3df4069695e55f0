using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Settles what one cell leaves open by a pass of its own over the whole column. The pass ends as soon as the answer is certain.</summary>
internal static class ColumnSurvey
{
    /// <summary>The only order that makes every cell a date, or null if several do.</summary>
    public static DateOrder? FindDateOrder(PriceTable table, TableLayout layout, CancellationToken cancellation)
    {
        List<Trial> trials = [new(DateOrder.DayFirst), new(DateOrder.MonthFirst), new(DateOrder.YearFirst)];
        using var rows = table.OpenRows();
        while (trials.Count > 1 && rows.Next())
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows.Line >= layout.FirstLine && DateText.TryScan(rows[layout.Date.Index], out var date) && date.Order is null)
            {
                // A cell that fits none of the orders left is reported, with its line, when it is read.
                for (var i = trials.Count - 1; i >= 0 && date.IsPossible && trials.Count > 1; i--)
                {
                    if (!trials[i].Take(date))
                    {
                        trials.RemoveAt(i);
                    }
                }
            }
        }

        // With two-digit years, most days pass for years too. Taking the one for the other leaps a year with every row.
        if (trials is [.., _, { Order: DateOrder.YearFirst } yearFirst])
        {
            var yearLast = trials[..^1];
            trials = yearLast.Exists(trial => 5 * trial.DaysTravelled < yearFirst.DaysTravelled) ? yearLast
                : !yearFirst.TurnsBack && yearLast.TrueForAll(trial => trial.TurnsBack) ? [yearFirst]
                : trials;
        }

        return trials.TrueForAll(trial => trial.Fingerprint == trials[0].Fingerprint) ? trials[0].Order : null;
    }

    /// <summary>The mark that a price shows, else the one that the numbers beside the prices agree on, else the one that the format implies.</summary>
    public static DecimalMark? FindDecimalMark(PriceTable table, TableLayout layout, Column price, CancellationToken cancellation)
    {
        bool point = false, comma = false;
        using var rows = table.OpenRows();
        while (rows.Next())
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows.Line < layout.FirstLine || !DateForms.TryScan(rows[layout.Date.Index], layout.DateForm, out _))
            {
                continue;
            }

            for (var i = 0; i < rows.Width; i++)
            {
                var isNumeric = i != layout.Date.Index && i != layout.Time?.Index && i != layout.Ticker?.Index && !rows.IsTyped(i);
                var mark = isNumeric ? NumberText.MarkOf(i == price.Index ? rows[i] : rows[i].TrimEnd("%KMB ")) : null;
                if (mark is not null && i == price.Index)
                {
                    return mark;
                }

                point |= mark == DecimalMark.Point;
                comma |= mark == DecimalMark.Comma;
            }
        }

        return point != comma ? (point ? DecimalMark.Point : DecimalMark.Comma) : !comma && ImpliesPoint(table, layout, price) ? DecimalMark.Point : null;
    }

    public static InvalidInputException AmbiguousDate(int line, ReadOnlySpan<char> cell) => new(
        $"the dates are ambiguous: nothing in the column shows the order of day, month and year in {Words.Quote(cell)} (line {line}). " +
        "Pass --date-order day-first, month-first or year-first.");

    public static InvalidInputException AmbiguousNumber(int line, ReadOnlySpan<char> cell) => new(
        $"the decimal mark is ambiguous: nothing in the file shows whether {Words.Quote(cell)} (line {line}) has decimals or thousands. " +
        "Pass --decimal point or --decimal comma.");

    public static InvalidInputException AmbiguousApostrophe(int line, ReadOnlySpan<char> cell) => new(
        $"the prices are ambiguous: {Words.Quote(cell)} (line {line}) and all like it could be in 32nds, as bonds are quoted. " +
        "Convert such prices to decimals, or pass --decimal point if the apostrophe marks thousands.");

    /// <summary>
    /// 1.234 has a decimal point where commas separate the cells, and in MetaTrader's and MetaStock's format.
    /// Continental sites do export with commas, but their dates or their headings give them away.
    /// </summary>
    private static bool ImpliesPoint(PriceTable table, TableLayout layout, Column price)
    {
        var isContinental = table.Head.Data[0].Cells.Any(cell => cell is [_, _, '.', _, _, '.', ..])
            || Heading.IsContinental(layout.Date.Title) || Heading.IsContinental(price.Title);
        return !table.Head.Data.Any(row => row[price.Index].Contains(','))
            && ((table.Separator == ',' && !isContinental) || price.Title is ['<', .., '>']);
    }

    /// <summary>The column as one order would read it.</summary>
    private sealed class Trial(DateOrder order)
    {
        private DateTime? _last;
        private bool _rises;
        private bool _falls;

        public DateOrder Order => order;

        public double DaysTravelled { get; private set; }

        public bool TurnsBack => _rises && _falls;

        /// <summary>Equal for orders that read the same dates, as two do for 01/01/2020, 01/01/2021.</summary>
        public long Fingerprint { get; private set; }

        public bool Take(WrittenDate date)
        {
            if (date.Day(order) is not { } day)
            {
                return false;
            }

            var step = (day - (_last ?? day)).TotalDays;
            (_last, _rises, _falls) = (day, _rises || step > 0, _falls || step < 0);
            DaysTravelled += Math.Abs(step);
            Fingerprint = unchecked(Fingerprint * 1_000_003 + day.Ticks / TimeSpan.TicksPerDay);
            return true;
        }
    }
}

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Finds the close in a table of bars without a header, from the way that opens, highs, lows and closes relate.</summary>
internal static class BareBars
{
    /// <summary>The places of the open, high, low and close: the usual order, then Coinbase's, IQFeed's, and Bitfinex's and KuCoin's.</summary>
    private static readonly int[][] Orders = [[0, 1, 2, 3], [2, 1, 0, 3], [2, 0, 1, 3], [0, 2, 3, 1]];

    public static Column? FindClose(TableHead head, TableLayout layout, List<Column> numbers)
    {
        if (numbers.Count < 4)
        {
            return null;
        }

        var mark = head.Data.Select(row => NumberText.MarkOf(row[numbers[3].Index])).FirstOrDefault(shown => shown is not null) ?? DecimalMark.Point;
        var bars = head.Data
            .Select(row => numbers.Take(4).Select(column => NumberText.TryParse(row[column.Index], mark, out var value) ? value : 0).ToArray())
            .Where(bar => bar.Min() > 0)
            .ToList();
        if (Moment(head.Data[0], layout) > Moment(head.Data[^1], layout))
        {
            bars.Reverse();
        }

        return bars.Count > 0 && Array.Find(Orders, order => Fits(bars, order[0], order[1], order[2], order[3])) is { } found ? numbers[found[3]] : null;
    }

    private static bool Fits(List<double[]> bars, int open, int high, int low, int close)
    {
        // Vendors' files have the odd bad bar. Four assets side by side may keep their ranks too, but seldom stay so near each other.
        var sound = bars.Count(bar => bar[high] == bar.Max() && bar[low] == bar.Min());
        var narrow = bars.Count(bar => bar[high] < 1.5 * bar[low]);

        // A bar opens near the last one's close. If it is the other way round, the two are swapped.
        double Step(int from, int to) => bars.Zip(bars.Skip(1), (before, after) => Math.Abs(after[to] - before[from])).Sum();
        return sound >= 0.9 * bars.Count && 2 * narrow >= bars.Count && (bars.Count < 5 || Step(close, open) <= 1.5 * Step(open, close));
    }

    private static DateTime? Moment(HeadRow row, TableLayout layout) => DateForms.TryScan(row[layout.Date.Index], layout.DateForm, out var date)
        ? (date.Day(DateOrder.MonthFirst) ?? date.Day(DateOrder.DayFirst))?.AddTicks(date.Clock.Ticks)
        : null;
}

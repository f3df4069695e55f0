namespace DlpSmpcResearch.PriceFiles;

/// <summary>A date as it stands in a cell, before the order of its parts is known.</summary>
/// <param name="First">The first of the three parts.</param>
/// <param name="Second">The second part.</param>
/// <param name="Third">The third part.</param>
/// <param name="Order">The order, if the cell's form shows it: 2024-01-31 and 31 Jan 2024 do, 31/01/2024 doesn't.</param>
/// <param name="NamesMonth">Whether the second part was a month's name.</param>
/// <param name="Clock">The time of day and zone.</param>
internal readonly record struct WrittenDate(int First, int Second, int Third, DateOrder? Order, bool NamesMonth = false, WrittenTime Clock = default)
{
    private const int FirstYear = 1700;
    private const int LastYear = 2200;

    /// <summary>Two-digit years below this are in the 2000s. No price is from later than next year.</summary>
    private static readonly int CenturyPivot = DateTime.UtcNow.Year - 2000 + 2;

    /// <summary>Whether some order makes it a day of the calendar.</summary>
    public bool IsPossible => (Day(DateOrder.DayFirst) ?? Day(DateOrder.MonthFirst) ?? Day(DateOrder.YearFirst)) is not null;

    public static WrittenDate Of(DateTime time) =>
        new(time.Year, time.Month, time.Day, DateOrder.YearFirst, Clock: new WrittenTime(time.TimeOfDay.Ticks, 0));

    /// <summary>The day in the cell's own zone, or null if there is none such. The cell's own <see cref="Order"/> wins over the one given.</summary>
    public DateTime? Day(DateOrder order)
    {
        var (year, month, day) = (Order ?? order) switch
        {
            DateOrder.DayFirst => (Third, Second, First),
            DateOrder.MonthFirst => (Third, NamesMonth ? 0 : First, Second),
            _ => (First, Second, Third),
        };
        year += year < CenturyPivot ? 2000 : year < 100 ? 1900 : 0;
        return year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day)
            : null;
    }
}

/// <summary>Ticks since midnight in a zone that is so many minutes ahead of UTC.</summary>
internal readonly record struct WrittenTime(long Ticks, int ZoneMinutes);

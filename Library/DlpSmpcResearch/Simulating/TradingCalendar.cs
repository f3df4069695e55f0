namespace DlpSmpcResearch;

/// <summary>Infers how many bars make a year.</summary>
internal static class TradingCalendar
{
    /// <summary>
    /// 365 days for a market open on Saturdays and Sundays, else 252, times the bars in a typical day.
    /// Bars usually 5 or more days apart count as weekly, monthly and so on; those 2 to 4 days apart go by their mean spacing.
    /// </summary>
    public static double BarsPerYear(ReadOnlySpan<DateTime> times)
    {
        List<int> barsByDay = [];
        List<double> gaps = [];
        int saturdays = 0, sundays = 0;
        for (var i = 0; i < times.Length; i++)
        {
            var day = times[i].Date;
            if (i > 0 && day == times[i - 1].Date)
            {
                barsByDay[^1]++;
                continue;
            }

            barsByDay.Add(1);
            saturdays += day.DayOfWeek == DayOfWeek.Saturday ? 1 : 0;
            sundays += day.DayOfWeek == DayOfWeek.Sunday ? 1 : 0;
            if (i > 0)
            {
                gaps.Add((day - times[i - 1].Date).TotalDays);
            }
        }

        var gap = gaps.Count == 0 ? 1 : Median(gaps);
        if (gap >= 5)
        {
            return gap > 366 ? 365.25 / gap : Math.Round(365.25 / (gap is >= 28 and <= 32 ? 30.4375 : gap));
        }

        if (gap >= 2)
        {
            return 365.25 / gaps.Average();
        }

        // A seventh of the days are Saturdays in a market that never closes. Half of that allows for missing bars.
        var isAlwaysOpen = 14 * Math.Min(saturdays, sundays) >= barsByDay.Count;
        return (isAlwaysOpen ? 365.0 : 252.0) * Median(barsByDay);
    }

    private static T Median<T>(List<T> values)
    {
        values.Sort();
        return values[values.Count / 2];
    }
}

using System.Globalization;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Looks for what would mislead a backtest though every row was read rightly: gaps, and jumps that look like an unadjusted split.</summary>
internal sealed class SeriesAudit
{
    /// <summary>Holidays close an exchange for up to three weekdays in a row.</summary>
    private const int MostHolidays = 3;

    private const int JumpsShown = 3;

    public SeriesAudit(PriceSeries series)
    {
        if (series.Count > 1)
        {
            FindGaps(series.Times);
            FindJumps(series.Times, series.Closes);
        }
    }

    public int Gaps { get; private set; }

    public int Jumps { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <summary>The median of up to about a thousand steps, spread over the series.</summary>
    private static TimeSpan UsualStep(ReadOnlySpan<DateTime> times)
    {
        List<long> steps = [];
        for (var i = 1; i < times.Length; i += 1 + times.Length / 1009)
        {
            steps.Add(times[i].Ticks - times[i - 1].Ticks);
        }

        steps.Sort();
        return new TimeSpan(steps[(steps.Count - 1) / 2]);
    }

    private static bool SkipsWeekdays(DateTime before, DateTime after)
    {
        var weekdays = 0;
        for (var day = before.Date.AddDays(1); day < after.Date && weekdays <= MostHolidays; day = day.AddDays(1))
        {
            weekdays += day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0 : 1;
        }

        return weekdays > MostHolidays;
    }

    /// <summary>Near 3 for 2, near 2 for 1 either way, or near 3 for 1 and beyond. The day's own move blurs the ratio.</summary>
    private static bool LooksLikeSplit(double before, double after) =>
        before / after is > 1.46 and < 1.54 || Math.Max(before / after, after / before) is (> 1.88 and < 2.13) or > 2.7;

    private void FindGaps(ReadOnlySpan<DateTime> times)
    {
        Span<int> byWeekday = stackalloc int[7];
        foreach (var time in times)
        {
            byWeekday[(int)time.DayOfWeek]++;
        }

        // Weekly bars, and those of a market that never closes, come at a steady pace. Others pause for nights, weekends and holidays.
        var usual = UsualStep(times);
        var isSteady = usual.TotalDays >= 5 || 14L * Math.Min(byWeekday[(int)DayOfWeek.Saturday], byWeekday[(int)DayOfWeek.Sunday]) >= times.Length;
        var longest = 0;
        for (var i = 1; i < times.Length; i++)
        {
            var step = times[i] - times[i - 1];
            if (step.Ticks > 1.75 * usual.Ticks && (isSteady || SkipsWeekdays(times[i - 1], times[i])))
            {
                longest = Gaps++ == 0 || step > times[longest] - times[longest - 1] ? i : longest;
            }
        }

        if (Gaps > 0)
        {
            Warnings.Add($"{Words.Count(Gaps, "gap")}, {(Gaps == 1 ? "" : "the longest ")}from {Stamp.Format(times[longest - 1])} to " +
                $"{Stamp.Format(times[longest])}. " +
                "The move across a gap counts as one bar's.");
        }

        if (usual.TotalDays == 1 && times.Length >= 20 && byWeekday[(int)DayOfWeek.Friday] + byWeekday[(int)DayOfWeek.Saturday] == 0)
        {
            Warnings.Add("the dates run from Sunday to Thursday. Unless the market does, its bars are stamped the evening before in UTC, and " +
                "each date is a day early.");
        }

        if (usual.TotalDays == 1 && times.Length >= 20 && byWeekday[(int)DayOfWeek.Sunday] + byWeekday[(int)DayOfWeek.Monday] == 0)
        {
            Warnings.Add("the dates run from Tuesday to Saturday. The bars are probably stamped after midnight in UTC, and each date is a day late.");
        }
    }

    private void FindJumps(ReadOnlySpan<DateTime> times, ReadOnlySpan<double> closes)
    {
        List<string> shown = [];
        for (var i = 1; i < closes.Length; i++)
        {
            if (LooksLikeSplit(closes[i - 1], closes[i]) && Jumps++ < JumpsShown)
            {
                shown.Add(string.Create(CultureInfo.InvariantCulture, $"{closes[i - 1]:G6} to {closes[i]:G6} on {Stamp.Format(times[i])}"));
            }
        }

        if (Jumps > 0)
        {
            Warnings.Add($"{Words.Count(Jumps, "jump")} that may be an unadjusted split or a bad price: " +
                $"{string.Join(", ", shown)}{(Jumps > JumpsShown ? " and more" : "")}.");
        }
    }
}

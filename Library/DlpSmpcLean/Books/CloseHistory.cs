#nullable enable
using System;
using System.Collections.Generic;
using System.Globalization;

namespace DlpSmpcLean;

/// <summary>One bar's close.</summary>
/// <param name="Stamp">A daily bar's date, or the time in UTC at which a shorter bar ends.</param>
/// <param name="Price">The close as the feed gave it at the time.</param>
/// <param name="Scale">What turns that price into today's terms, after the splits and dividends since.</param>
internal readonly record struct DatedClose(DateTime Stamp, double Price, double Scale = 1);

/// <summary>What the calendar expects between two closes.</summary>
internal enum BarGap
{
    /// <summary>No bar.</summary>
    None,

    /// <summary>A few short bars, in which there may just have been no trade.</summary>
    Lull,

    /// <summary>Bars that ought to exist.</summary>
    Missing,
}

/// <summary>One asset's past closes and its calendar.</summary>
internal interface ICloseHistory
{
    /// <summary>Whether prices jump at splits and dividends.</summary>
    bool IsRaw { get; }

    /// <summary>Every close that has happened at or after a stamp, preceded by up to <paramref name="earlier"/> more. Oldest first.</summary>
    IReadOnlyList<DatedClose> Read(DateTime from, int earlier);

    BarGap Between(DateTime earlier, DateTime later);
}

/// <summary>Stamps as text: ISO 8601, with no time of day at midnight.</summary>
internal static class IsoTime
{
    private static readonly string[] Forms = { "yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd'T'HH:mm" };

    public static string Format(DateTime time) => time.ToString(Forms[time.TimeOfDay == TimeSpan.Zero ? 0 : 1], CultureInfo.InvariantCulture);

    public static bool TryParse(string? text, out DateTime time) =>
        DateTime.TryParseExact(text, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out time);
}

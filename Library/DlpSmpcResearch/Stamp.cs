using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Times as the user types and reads them: ISO 8601, in UTC, with no time of day at midnight.</summary>
internal static class Stamp
{
    private const string Day = "yyyy-MM-dd";
    private static readonly string[] Forms = [Day, "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss.FFFFFFF"];

    public static string Format(DateTime time) => time.ToString(time.TimeOfDay == TimeSpan.Zero ? Day : Forms[2], CultureInfo.InvariantCulture);

    /// <summary>Reads a time. With <paramref name="endOfDay"/>, a bare date stands for its last instant.</summary>
    public static DateTime Parse(string name, string text, bool endOfDay = false)
    {
        text = text.Trim();
        if (!DateTime.TryParseExact(text, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
        {
            throw new InvalidInputException($"{name} must be a date such as 2020-01-31 or 2020-01-31T16:00, but is \"{text}\".");
        }

        return endOfDay && text.Length == Day.Length ? time.AddTicks(TimeSpan.TicksPerDay - 1) : time;
    }
}

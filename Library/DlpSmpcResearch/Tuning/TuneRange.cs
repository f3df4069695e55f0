using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Reads the values to try for one parameter: numbers and FIRST:LAST:STEP ranges, with commas between them.</summary>
internal static class TuneRange
{
    public const int MaxValues = 10_000;

    /// <summary>The distinct values in rising order. Steps are added in decimal, so 0.1:1:0.1 holds the very 0.3 that a user would type.</summary>
    public static double[] Numbers(string name, string text) => [.. Read(name, text, null).Select(value => SettingsText.ParseNumber(name, value))];

    /// <summary>The distinct values in rising order. A range's step is 1 unless it is given.</summary>
    public static int[] Integers(string name, string text) => [.. Read(name, text, 1).Select(value => SettingsText.ParseInteger(name, value))];

    private static IEnumerable<string> Read(string name, string text, decimal? defaultStep)
    {
        List<decimal> values = [];
        foreach (var item in text.Split(','))
        {
            var parts = Array.ConvertAll(item.Split(':'), Number);
            var (first, last, step) = parts switch
            {
                [var only] => (only, only, 1),
                [var from, var to] => (from, to, defaultStep ?? throw Refuse("give a step with each range, as in 0.1:1:0.1")),
                [var from, var to, var by] => (from, to, by),
                _ => throw Refuse("write a range as FIRST:LAST:STEP"),
            };
            if (step <= 0 || last < first)
            {
                throw Refuse("rise from FIRST to LAST by a STEP above 0");
            }

            for (var value = first; value <= last; value += step)
            {
                values.Add(values.Count < MaxValues ? value : throw Refuse($"hold at most {MaxValues} values"));
            }
        }

        return values.Distinct().Order().Select(value => value.ToString(CultureInfo.InvariantCulture));

        decimal Number(string part) => decimal.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) <= 1e15m
            ? value
            : throw Refuse("be numbers up to 1e15 or FIRST:LAST:STEP ranges, with commas between them");

        InvalidInputException Refuse(string rule) => new($"{name} must {rule}, but is \"{text}\".");
    }
}

using System.Globalization;

namespace DlpSmpcResearch;

/// <summary>Numbers as a reader sees them, whatever the machine's locale. What is undefined or infinite is "n/a".</summary>
internal static class Figure
{
    /// <summary>From here on the digits would overrun a table's cell.</summary>
    private const double Huge = 1e16;

    public static string Number(double? value, string format = "0.00") => value is { } known && double.IsFinite(known)
        ? known.ToString(Math.Abs(known) < Huge ? format : format.Contains('%') ? "0.00e0'%'" : "0.00e0", CultureInfo.InvariantCulture)
        : "n/a";

    public static string Percent(double? fraction) => Number(100 * fraction, "0.00'%'");

    public static string SignedPercent(double? fraction) => Number(100 * fraction, "+0.00'%';-0.00'%';0.00'%'");

    public static string Count(long count) => Number(count, "#,0");

    /// <summary>"1 bar", "2,500 bars".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Money(double? amount) => Number(amount, Math.Abs(amount ?? 0) >= 1000 ? "#,0" : "0.00");
}

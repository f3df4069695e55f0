using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>The largest input that is read.</summary>
internal static class Limits
{
    public const long FileBytes = 8_000_000_000;
    public const int Lines = 50_000_000;
    public const int LineLength = 1_000_000;

    /// <summary>A pipe can be read only once, so it is held in memory.</summary>
    public const int PipeBytes = 500_000_000;

    /// <summary>Unpacked. A workbook's strings are all held in memory.</summary>
    public const int WorkbookBytes = 1_000_000_000;

    /// <summary>Unpacked. A century of daily bars is about 4 MB.</summary>
    public const int LeanDailyBytes = 50_000_000;

    public static void Require(long size, long limit, string subject, string unit)
    {
        if (size > limit)
        {
            throw new InvalidInputException(string.Create(CultureInfo.InvariantCulture, $"{subject} is over the limit of {limit:N0} {unit}."));
        }
    }
}

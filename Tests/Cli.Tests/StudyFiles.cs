using DlpSmpcResearch;

namespace Cli.Tests;

/// <summary>Made-up price files for the compare, paper and report tests.</summary>
internal static class StudyFiles
{
    public static string Csv(IEnumerable<double> closes, DateTime start, TimeSpan step) =>
        "Date,Close\n" + string.Concat(closes.Select((close, i) => FormattableString.Invariant($"{Stamp.Format(start + i * step)},{close}\n")));

    public static string Daily(params IEnumerable<double> closes) => Csv(closes, new DateTime(2021, 1, 1), TimeSpan.FromDays(1));

    /// <summary>Writes the four files that paper reads, with weekly closes that span its period exactly, and returns the folder.</summary>
    public static string WritePaperFolder(TempFolder folder)
    {
        foreach (var (seed, asset) in PaperStudy.Assets.Index())
        {
            folder.Write($"prices/{asset}.csv", Csv(RandomWalk.Closes(seed, 364), new DateTime(2019, 12, 31).AddDays(-350), TimeSpan.FromDays(7)));
        }

        return folder["prices"];
    }
}

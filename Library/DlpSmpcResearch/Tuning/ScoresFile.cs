using System.Globalization;

namespace DlpSmpcResearch;

/// <summary>Writes every candidate's score as scores.csv, with every digit. A ruined candidate's is blank.</summary>
internal static class ScoresFile
{
    public static void Write(string path, GridSearch search) => AtomicFile.Write(path, writer =>
    {
        writer.WriteLine(string.Join(',', [.. search.Grid.Names, "score"]));
        foreach (var (candidate, score) in search.Scores.Index())
        {
            writer.WriteLine(
                string.Join(',', [.. search.Grid.Values(candidate), double.IsFinite(score) ? score.ToString(CultureInfo.InvariantCulture) : ""]));
        }
    });
}

using System.Globalization;

namespace DlpSmpcResearch;

/// <summary>Writes a run as path.csv, with every digit.</summary>
internal static class PathFile
{
    public static void Write(string path, Simulation run) => AtomicFile.Write(path, writer =>
    {
        writer.WriteLine("date,long,short,weight,exposure,equity");
        Span<char> line = stackalloc char[256];
        for (var i = 0; i < run.Path.Length; i++)
        {
            var point = run.Path[i];
            line.TryWrite(
                CultureInfo.InvariantCulture,
                $"{Stamp.Format(run.Times[i])},{point.Book.LongSleeve},{point.Book.ShortSleeve},{point.Weight},{point.Exposure},{point.Equity}",
                out var length);
            writer.WriteLine(line[..length]);
        }
    });
}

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

    /// <summary>The assets' columns are numbered in the order given, so that no file name reaches a spreadsheet.</summary>
    public static void Write(string path, BasketSimulation run) => AtomicFile.Write(path, writer =>
    {
        writer.WriteLine("date,equity," + string.Join(',', run.Names.Select((_, i) => $"exposure{i + 1}")));
        for (var t = 0; t < run.Times.Length; t++)
        {
            var values = run.Exposures.Select(series => series[t]).Prepend(run.Equity[t]);
            writer.WriteLine(Stamp.Format(run.Times[t]) + "," + string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture))));
        }
    });
}

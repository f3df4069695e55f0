using System.Globalization;
using System.Text.Json;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>
/// The one form that the LEAN custom data type reads: prices/NAME.csv in the data folder, with the header date,close,
/// times as <see cref="Stamp.Format"/> gives them, and closes with every digit.
/// </summary>
internal static class CanonicalFile
{
    public const int MaxNameLength = 64;

    public static void Write(string path, PriceSeries series, bool overwrite)
    {
        RequireWritable(path, overwrite);
        AtomicFile.Write(
            path,
            writer =>
            {
                writer.WriteLine("date,close");
                Span<char> line = stackalloc char[64];
                for (var i = 0; i < series.Count; i++)
                {
                    line.TryWrite(CultureInfo.InvariantCulture, $"{Stamp.Format(series.Times[i])},{series.Closes[i]}", out var length);
                    writer.WriteLine(line[..length]);
                }
            },
            overwrite);
    }

    /// <summary>Refuses early what <see cref="Write"/> would refuse after the work is done.</summary>
    public static void RequireWritable(string path, bool overwrite)
    {
        if (!overwrite && Path.Exists(path))
        {
            throw new InvalidInputException($"{path} exists already. Pass --overwrite to replace it.");
        }
    }

    /// <summary>Where the series called <paramref name="name"/> is kept. The name must be safe as a LEAN ticker and as a file name.</summary>
    public static string PathOf(string dataFolder, string name)
    {
        var isDevice = name is "con" or "prn" or "aux" or "nul" or ['c', 'o', 'm', >= '0' and <= '9'] or ['l', 'p', 't', >= '0' and <= '9'];
        return name.Length > 0 && name == NameFor(name) && !isDevice
            ? Path.Combine(dataFolder, "prices", name + ".csv")
            : throw new InvalidInputException(
                $"--name must be up to {MaxNameLength} lower-case letters and digits, with single hyphens between them, " +
                $"and no name that Windows reserves, but is \"{name}\".");
    }

    /// <summary>"BITSTAMP_BTCUSD, 1D" becomes "bitstamp-btcusd-1d". Empty if the text has no Latin letter or digit.</summary>
    public static string NameFor(string text)
    {
        var spaced = string.Concat(text.Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        var name = string.Join('-', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return name[..Math.Min(name.Length, MaxNameLength)].TrimEnd('-');
    }

    /// <summary>The data folder named by the nearest lean.json at or above <paramref name="folder"/>, else its Data.</summary>
    public static string FindDataFolder(string folder)
    {
        for (var above = new DirectoryInfo(folder); above is not null; above = above.Parent)
        {
            var config = Path.Combine(above.FullName, "lean.json");
            if (File.Exists(config))
            {
                return Path.GetFullPath(DataFolderIn(config), above.FullName);
            }
        }

        return Path.GetFullPath("Data", Path.GetFullPath(folder));
    }

    /// <summary>Reads daily closes that are known to be in this form, without the start-up cost of working out a layout.</summary>
    public static PriceSeries ReadDaily(string name, TextReader text)
    {
        List<DateTime> times = [];
        List<double> closes = [];
        text.ReadLine();
        while (text.ReadLine() is { } line)
        {
            times.Add(DateTime.ParseExact(line.AsSpan(0, 10), "yyyy-MM-dd", CultureInfo.InvariantCulture));
            closes.Add(double.Parse(line.AsSpan(11), CultureInfo.InvariantCulture));
        }

        return PriceSeries.Own(name, [.. times], [.. closes]);
    }

    private static string DataFolderIn(string config)
    {
        try
        {
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
            using var json = JsonDocument.Parse(File.ReadAllText(config), lenient);
            return json.RootElement.TryGetProperty("data-folder", out var value) && value.GetString() is { Length: > 0 } folder && !folder.Contains('\0')
                ? folder
                : throw new InvalidInputException($"{config} names no data-folder. Add one, or pass --data-folder.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Can't read the data-folder from {config}: {error.Message} Mend it, or pass --data-folder.", error);
        }
    }
}

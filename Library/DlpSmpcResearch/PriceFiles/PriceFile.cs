using DlpSmpc;
using DlpSmpcResearch.PriceFiles;

namespace DlpSmpcResearch;

/// <summary>Reads price files: delimited text, plain or packed, Excel workbooks, and LEAN's daily zips.</summary>
public static class PriceFile
{
    /// <summary>Reads a file, or throws <see cref="InvalidInputException"/> with the cause. What is ambiguous is refused, never guessed.</summary>
    /// <param name="path">A file, or a LEAN data folder if <see cref="PriceFileOptions.Ticker"/> is set.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <param name="cancellation">Stops a long read.</param>
    public static PriceReading Read(string path, PriceFileOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new PriceFileOptions();
        if (!Path.Exists(path))
        {
            throw new InvalidInputException($"There is no file {path}.");
        }

        try
        {
            return LeanDaily.Find(path, options) is { } lean
                ? lean.Read(options)
                : TableReader.Read(PriceTable.Open(path, options, cancellation), Path.GetFileName(path), options, cancellation);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new InvalidInputException($"Can't read {path}: {error.Message}", error);
        }
    }

    /// <summary>The sample series: the S&amp;P 500 index, daily, from January 2000 to April 2020.</summary>
    public static PriceReading Sample()
    {
        using var text = new StreamReader(typeof(PriceFile).Assembly.GetManifestResourceStream("sp500.csv") ?? Stream.Null);
        return new PriceReading(CanonicalFile.ReadDaily("sp500", text), "close", []);
    }
}

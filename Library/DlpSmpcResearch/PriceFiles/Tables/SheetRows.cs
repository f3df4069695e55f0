using System.Globalization;
using System.Text;
using DlpSmpc;
using ExcelDataReader;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>The rows of a workbook's sheets, with numbers and dates spelled so that they can't be mistaken.</summary>
internal sealed class SheetRows : IRows
{
    private readonly Stream _stream;
    private readonly IExcelDataReader _reader;

    /// <summary>Opens the workbook at the sheet with the given index.</summary>
    public SheetRows(Stream stream, int sheet)
    {
        // ExcelDataReader asks for Windows-1252 whatever the file holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        _stream = stream;
        try
        {
            _reader = Guard(() => ExcelReaderFactory.CreateReader(stream));
            for (var i = 0; i < sheet; i++)
            {
                NextSheet();
            }
        }
        catch (InvalidInputException)
        {
            stream.Dispose();
            throw;
        }
    }

    public string SheetName => _reader.Name ?? "";

    public bool IsVisible => _reader.VisibleState is null or "visible";

    public int Line { get; private set; }

    public int Width => _reader.FieldCount;

    public ReadOnlySpan<char> this[int column] => (column < Width ? _reader.GetValue(column) : null) switch
    {
        null => "",
        string text => text.Trim(),
        double number when double.IsInteger(number) && Math.Abs(number) < 1e19 => number.ToString("F0", CultureInfo.InvariantCulture),
        DateTime time when time.Year < 1900 || time.Date == new DateTime(1904, 1, 1) => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        DateTime time => Stamp.Format(time),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture),
    };

    public bool IsTyped(int column) => column < Width && _reader.GetValue(column) is double or int;

    public bool Next()
    {
        Limits.Require(++Line, Limits.Lines, "the sheet", "rows");
        return Guard(_reader.Read);
    }

    public bool NextSheet()
    {
        Line = 0;
        return Guard(_reader.NextResult);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _stream.Dispose();
    }

    /// <summary>A damaged workbook can make ExcelDataReader throw nearly anything.</summary>
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InvalidInputException($"the workbook is damaged or protected by a password: {error.Message}", error);
        }
    }
}

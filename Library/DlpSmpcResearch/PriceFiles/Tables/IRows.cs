namespace DlpSmpcResearch.PriceFiles;

/// <summary>One pass over a table. A cell's text is valid until the next row.</summary>
internal interface IRows : IDisposable
{
    /// <summary>The row's first line in the file, or its number in the sheet, from 1.</summary>
    int Line { get; }

    /// <summary>The number of cells, empty ones included.</summary>
    int Width { get; }

    /// <summary>A cell without its quotes and padding. Empty past the row's end.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Whether a workbook holds the cell as a number, so that its text has a decimal point whatever the other cells have.</summary>
    bool IsTyped(int column);

    bool Next();
}

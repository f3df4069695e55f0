using DlpSmpc;
using nietras.SeparatedValues;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>The rows of delimited text. A run of spaces counts as one separator.</summary>
internal sealed class TextRows(TextReader text, char separator) : IRows
{
    private readonly List<int> _filled = [];
    private SepReader? _reader;

    /// <summary>Counted here because Sep misnumbers the first row when it is told that there is no header.</summary>
    private int _nextLine = 1;

    public int Line { get; private set; }

    public int Width { get; private set; }

    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (column >= Width || _reader is null)
            {
                return [];
            }

            var cell = _reader.Current[separator == ' ' ? _filled[column] : column].Span.Trim();
            return cell switch
            {
                ['"', .., '"'] => cell[1..^1].Trim(),
                ['=', '"', .., '"'] => cell[2..^1].Trim(),
                ['\uFEFF', ..] => cell[1..].Trim('"'),
                _ => cell,
            };
        }
    }

    public bool IsTyped(int column) => false;

    public bool Next()
    {
        try
        {
            _reader ??= new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }.From(text);
            if (!_reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException error)
        {
            // Every line is short enough, so only an open quote makes a row too long for Sep.
            throw new InvalidInputException($"line {_nextLine} opens a quote that is never closed.", error);
        }

        var row = _reader.Current;
        (Line, Width) = (_nextLine++, row.ColCount);
        if (row.Span.ContainsAny('\r', '\n'))
        {
            RequireWholeQuotes(row);
            _nextLine += row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n");
        }

        if (separator == ' ')
        {
            _filled.Clear();
            for (var i = 0; i < row.ColCount; i++)
            {
                if (!row[i].Span.IsEmpty)
                {
                    _filled.Add(i);
                }
            }

            Width = _filled.Count;
        }

        return true;
    }

    public void Dispose()
    {
        _reader?.Dispose();
        text.Dispose();
    }

    /// <summary>A quoted cell may hold line breaks, but a stray quote would swallow rows without a word.</summary>
    private void RequireWholeQuotes(SepReader.Row row)
    {
        for (var i = 0; i < row.ColCount; i++)
        {
            var cell = row[i].Span.Trim();
            if (cell.ContainsAny('\r', '\n') && (cell is not ['"', .., '"'] || cell.Count('"') != 2 + 2 * cell[1..^1].Count("\"\"")))
            {
                throw new InvalidInputException($"line {Line} opens a quote that is not closed where its cell ends.");
            }
        }
    }
}

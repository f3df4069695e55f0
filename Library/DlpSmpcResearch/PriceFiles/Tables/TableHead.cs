namespace DlpSmpcResearch.PriceFiles;

/// <summary>One of a table's first rows, kept as strings.</summary>
internal sealed class HeadRow(int line, string[] cells)
{
    public int Line => line;

    /// <summary>The number of cells, empty ones included.</summary>
    public int Width => cells.Length;

    /// <summary>The number of cells up to the last that isn't empty.</summary>
    public int Reach { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public string[] Cells => cells;

    public string this[int column] => column >= 0 && column < cells.Length ? cells[column] : "";
}

/// <summary>A table's first rows, sorted into the header, a sample of the data, and the rest.</summary>
internal sealed class TableHead
{
    private const int SampleRows = 100;
    private const int MaxRows = 10_000;
    private const int MaxCharacters = 4_000_000;

    /// <summary>What a row scores that names both a date and a price.</summary>
    private const int SureScore = 4;

    private readonly List<HeadRow> _rows = [];
    private readonly List<HeadRow> _data = [];

    public TableHead(IRows rows)
    {
        List<HeadRow> above = [];
        for (var characters = 0; !IsFull && characters < MaxCharacters && rows.Line < MaxRows && rows.Next();)
        {
            var cells = new string[rows.Width];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = rows[i].ToString();
                characters += cells[i].Length + 1;
            }

            var row = new HeadRow(rows.Line, cells);
            if (row.Reach > 0)
            {
                _rows.Add(row);

                // Export details above a header may pass for a row or two of data.
                (IsData(row) ? _data : _data.Count < 3 ? above : null)?.Add(row);
            }
        }

        if (_data.Count > 0)
        {
            Header = FindHeader(above);
            _data.RemoveAll(row => row.Line < Header?.Line);
        }
    }

    /// <summary>Every row that isn't blank.</summary>
    public IReadOnlyList<HeadRow> Rows => _rows;

    /// <summary>Rows below the header that hold a date and a number.</summary>
    public IReadOnlyList<HeadRow> Data => _data;

    /// <summary>The row that names the columns, if there is one.</summary>
    public HeadRow? Header { get; }

    public bool IsFull => _data.Count >= SampleRows - 3;

    public bool NamesPrice => Header?.Cells.Any(cell => Heading.Of(cell).IsPrice) == true;

    /// <summary>Whether most of the sample's cells in a column pass a test, leaving aside those that mark a missing value.</summary>
    public bool Mostly(int column, Func<string, bool> test)
    {
        var balance = 0;
        foreach (var row in _data)
        {
            balance += NumberText.IsMissing(row[column]) ? 0 : test(row[column]) ? 1 : -1;
        }

        return balance > 0;
    }

    private static bool IsData(HeadRow row)
    {
        for (var date = 0; date < row.Width; date++)
        {
            if (DateForms.Of(row[date]) is not null)
            {
                for (var i = 0; i < row.Width; i++)
                {
                    if (i != date && NumberText.IsNumber(row[i]))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>The row with the most known headings, then the fullest, then the lowest. One that follows data must name a date and a price.</summary>
    private HeadRow? FindHeader(List<HeadRow> above)
    {
        var reach = _data[^1].Reach;
        HeadRow? best = null;
        int bestScore = -1, bestFilled = 0;
        foreach (var row in above)
        {
            int score = 0, filled = 0;
            foreach (var cell in row.Cells)
            {
                var heading = Heading.Of(cell);
                score += heading.Kind == HeadingKind.Unknown ? 0 : heading.Rest.Length == 0 && (heading.IsPrice || heading.IsTime) ? 2 : 1;
                filled += cell.Length > 0 ? 1 : 0;
            }

            var spansData = row.Line < _data[0].Line && row.Width >= Math.Max(2, reach - 1) && (filled > 1 || (reach == 2 && row.Reach == 2));
            var isSure = score >= SureScore && row.Line < _data[^1].Line && (row.Line < _data[0].Line || bestScore < SureScore);
            var isCandidate = (spansData || isSure) && !row.Cells.Any(cell => DateForms.Of(cell) == DateForm.Text);
            if (isCandidate && (score > bestScore || (score == bestScore && filled >= bestFilled)))
            {
                (best, bestScore, bestFilled) = (row, score, filled);
            }
        }

        return best;
    }
}

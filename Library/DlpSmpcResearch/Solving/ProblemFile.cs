using System.Globalization;
using System.Text;
using DlpSmpc;
using nietras.SeparatedValues;

namespace DlpSmpcResearch;

/// <summary>A problem and the line of the file that it came from.</summary>
internal readonly record struct NumberedProblem(int Line, PlanProblem Problem);

/// <summary>Reads a table of problems, one to a row. A row that can't be read refuses the whole file.</summary>
internal sealed class ProblemFile
{
    public const int MaxCharacters = 50_000_000, MaxProblems = 500_000, MaxWeights = 20_000_000;

    /// <summary>How far down the header may be, below titles and notes.</summary>
    private const int MaxHeaderLine = 20;

    private static readonly string[] Columns = ["long", "short", "mean", "variance", "gamma", "horizon", "maxWeight"];

    private readonly List<NumberedProblem> _problems = [];
    private readonly List<string> _warnings = [];
    private int[] _positions = [.. Enumerable.Range(0, Columns.Length)];
    private char _separator;
    private char? _decimalMark;

    /// <summary>The first number, such as 1,234, whose comma could also be grouping thousands, and whether another has settled that.</summary>
    private string? _doubt;
    private bool _isCommaDecimal;

    private ProblemFile()
    {
    }

    public IReadOnlyList<NumberedProblem> Problems => _problems;

    public IReadOnlyList<string> Warnings => _warnings;

    public static string Header => string.Join(',', Columns);

    public static ProblemFile Read(string path)
    {
        try
        {
            var file = new ProblemFile();
            file.Parse(ReadText(path));
            return file;
        }
        catch (Exception error) when (error is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    private static string ReadText(string path)
    {
        Require(File.Exists(path), Directory.Exists(path) ? "this is a folder, not a file." : "there is no such file.");

        // A pipe has no length to ask for, so the limit is kept while reading.
        using var reader = new StreamReader(path);
        var text = new StringBuilder();
        var buffer = new char[1 << 16];
        while (reader.Read(buffer) is > 0 and var count)
        {
            Require(!buffer.AsSpan(0, count).Contains('\0'), "this is not text. Save it as CSV in UTF-8.");
            Require(text.Append(buffer, 0, count).Length <= MaxCharacters, $"the file is over the limit of {MaxCharacters} characters.");
        }

        return text.ToString();
    }

    private static void Require(bool valid, string fault)
    {
        if (!valid)
        {
            throw new InvalidInputException(fault);
        }
    }

    /// <summary>The column that a heading names, whatever its case and spacing, or −1.</summary>
    private static int ColumnOf(string heading) =>
        Array.FindIndex(Columns, name => name.Equals(string.Concat(heading.Where(char.IsLetterOrDigit)), StringComparison.OrdinalIgnoreCase));

    private static bool IsNumber(string cell) => double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    /// <summary>The rows that aren't blank or # comments, with their cells trimmed and unquoted.</summary>
    private static IEnumerable<(int Line, string[] Cells)> Rows(string text, char separator)
    {
        using var reader = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }.FromText(text);

        // Lines are counted here because Sep numbers the first row of a headerless table 2.
        for (var line = 1; Next(reader, line) is { } cells; line++)
        {
            // A comment stands alone in its row. A spreadsheet's #N/A doesn't, and must not hide one.
            if (cells.Skip(1).Any(cell => cell.Length > 0) || cells is [[not '#', ..], ..])
            {
                yield return (line, cells);
            }
        }
    }

    private static string[]? Next(SepReader reader, int line)
    {
        try
        {
            if (!reader.MoveNext())
            {
                return null;
            }
        }
        catch (NotSupportedException error)
        {
            throw new InvalidInputException($"line {line} is too long, or opens a quote that is never closed.", error);
        }

        // A stray quote would swallow the rows below it without a word.
        var row = reader.Current;
        if (row.Span.ContainsAny('\r', '\n'))
        {
            throw new InvalidInputException($"line {line} opens a quote that it doesn't close.");
        }

        var cells = new string[row.ColCount];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = row[i].Span.Trim().Trim('"').Trim().ToString();
        }

        return cells;
    }

    private void Parse(string text)
    {
        // The table starts at the first row that is wide enough. A comma can be a decimal mark, so it is tried last.
        (int Line, string[] Cells) first = (MaxHeaderLine + 1, []);
        foreach (var separator in "\t;|,")
        {
            var row = Rows(text, separator).TakeWhile(row => row.Line < first.Line)
                .FirstOrDefault(row => row.Cells.Count(cell => cell.Length > 0) >= Columns.Length);
            (first, _separator) = row.Cells is null ? (first, _separator) : (row, separator);
        }

        Require(first.Cells.Length > 0, $"none of the first {MaxHeaderLine} lines has the seven columns {Header}.");
        var hasHeader = !first.Cells.Take(Columns.Length).Any(IsNumber);
        if (hasHeader)
        {
            ReadHeader(first.Line, first.Cells);
        }

        var weights = 0;
        foreach (var (line, cells) in Rows(text, _separator).Where(row => !hasHeader || row.Line > first.Line))
        {
            try
            {
                _problems.Add(new NumberedProblem(line, ReadProblem(line, cells, first.Cells.Length)));
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"line {line}: {error.Message}", error);
            }

            weights += _problems[^1].Problem.Horizon;
            if (_problems.Count > MaxProblems || weights > MaxWeights)
            {
                throw new InvalidInputException(
                    $"line {line} passes the limit of {MaxProblems} problems or of {MaxWeights} steps in all. Split the file.");
            }
        }

        Require(_problems.Count > 0, "there is a header but no problem.");
        Require(_doubt is null || _isCommaDecimal, $"{_doubt} could have a decimal comma or grouped thousands. Write it without the comma.");
    }

    private void ReadHeader(int line, string[] headings)
    {
        var columns = headings.Select(ColumnOf).ToArray();
        var missing = Columns.Where((_, column) => !columns.Contains(column)).ToArray();
        var repeated = Columns.Where((_, column) => columns.Count(found => found == column) > 1).ToArray();
        Require(repeated.Length == 0, $"line {line}: the header has {repeated.FirstOrDefault()} twice.");
        if (missing.Length == 0)
        {
            _positions = [.. _positions.Select(column => Array.IndexOf(columns, column))];
            return;
        }

        var isInOrder = columns.Select((column, position) => column < 0 || column == position).All(fits => fits);
        Require(isInOrder, $"line {line}: the header lacks {string.Join(", ", missing)}. The columns are {Header}.");
        _warnings.Add($"The header lacks {string.Join(", ", missing)}, so the first seven columns are taken as {Header}.");
    }

    private PlanProblem ReadProblem(int line, string[] cells, int width)
    {
        // Extra cells mean that a separator got into a number, which shifts the columns after it.
        if (cells.Length <= _positions.Max() || cells.Skip(width).Any(cell => cell.Length > 0))
        {
            throw new InvalidInputException($"the table has {width} columns, but this row has {cells.Length}.");
        }

        string Text(int column) => WithDecimalPoint(line, cells[_positions[column]]);
        double Number(int column) => SettingsText.ParseNumber(Columns[column], Text(column));
        return new PlanProblem(
            new Book(Number(0), Number(1)), new Forecast(Number(2), Number(3)), SettingsText.ParseInteger(Columns[5], Text(5)), Number(4), Number(6));
    }

    private string WithDecimalPoint(int line, string cell)
    {
        var at = cell.AsSpan().IndexOfAny('.', ',');
        if (at < 0 || !IsNumber(cell))
        {
            return cell;
        }

        if (cell[at] != (_decimalMark ??= cell[at]))
        {
            throw new InvalidInputException(
                $"\"{cell}\" has \"{cell[at]}\", but earlier numbers have \"{_decimalMark}\". Use one decimal mark, and don't group thousands.");
        }

        if (cell[at] == ',')
        {
            var couldBeGrouped = cell.TrimStart('-', '+') is [>= '1' and <= '9', .., ',', _, _, _];
            _doubt ??= couldBeGrouped ? $"line {line}: \"{cell}\"" : null;
            _isCommaDecimal |= !couldBeGrouped;
        }

        return cell.Replace(',', '.');
    }
}

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Counts rows of one kind and remembers where the first few are.</summary>
internal sealed class LineTally
{
    private const int Shown = 5;
    private readonly List<int> _lines = [];

    public int Count { get; private set; }

    public void Add(int line)
    {
        if (Count++ < Shown)
        {
            _lines.Add(line);
        }
    }

    /// <summary>"skipped 2 rows with no price (lines 4, 9).", or null if there are none.</summary>
    public string? Describe(string verb, string kind) => Count == 0
        ? null
        : $"{verb} {Words.Count(Count, "row")} {kind} ({(Count == 1 ? "line" : "lines")} " +
            $"{string.Join(", ", _lines)}{(Count > Shown ? " and more" : "")}).";
}

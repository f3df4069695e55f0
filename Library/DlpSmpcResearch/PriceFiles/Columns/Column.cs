using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>A column of the table.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Title">Its heading as written, or empty.</param>
/// <param name="Heading">What the heading means.</param>
/// <param name="Ticker">The asset that a second header row, or the heading itself, gives it to.</param>
internal sealed record Column(int Index, string Title, Heading Heading, string? Ticker = null)
{
    /// <summary>What messages and reports call it.</summary>
    public string Name => Title.Length > 0 ? Title : $"column {Index + 1}";

    /// <summary>The columns that a flag means by a heading or by a number from 1. There is at least one.</summary>
    public static List<Column> Chosen(List<Column> columns, string flag, string wanted)
    {
        var named = Words.Named(columns, column => column.Name, wanted);
        if (named.Count == 0 && int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            named = columns.FindAll(column => column.Index + 1 == number);
        }

        return named.Count > 0
            ? named
            : throw new InvalidInputException($"there is no column {Words.Quote(wanted)} for {flag}. The columns are {List(columns)}.");
    }

    public static string Numbered(IEnumerable<Column> columns) =>
        string.Join(", ", columns.Take(20).Select(column => $"{column.Index + 1} ({Words.Quote(column.Name)})"));

    public static string List(IEnumerable<Column> columns) => Words.List(columns.Select(column => column.Name));
}

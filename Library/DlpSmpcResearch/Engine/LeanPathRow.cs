using System.Globalization;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One row of the table that the algorithm saves under its path-key. The account is as it was before that close's trade.</summary>
internal sealed record LeanPathRow
{
    private LeanPathRow(string[] cells)
    {
        var numbers = Array.ConvertAll(cells[1..8], cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Time = Stamp.Parse("A time in LEAN's path", cells[0]);
        (Book, Weight, Exposure, Equity, Traded, Fees) = (new Book(numbers[0], numbers[1]), numbers[2], numbers[3], numbers[4], numbers[5], numbers[6]);
        (IsReady, BoundBroken) = (bool.Parse(cells[8]), bool.Parse(cells[10]));
        Exit = cells[9].Length > 0 ? Enum.Parse<SolverExit>(cells[9]) : null;
        if (cells.Length > 11)
        {
            (Asset, Target) = (int.Parse(cells[11], CultureInfo.InvariantCulture) - 1, double.Parse(cells[12], CultureInfo.InvariantCulture));
        }
    }

    public DateTime Time { get; }

    public Book Book { get; }

    public double Weight { get; }

    public double Exposure { get; }

    public double Equity { get; }

    /// <summary>The notional traded so far.</summary>
    public double Traded { get; }

    /// <summary>The fees paid so far.</summary>
    public double Fees { get; }

    public bool IsReady { get; }

    public SolverExit? Exit { get; }

    public bool BoundBroken { get; }

    /// <summary>In a basket, the index of the asset that closed.</summary>
    public int Asset { get; }

    /// <summary>In a basket, the position wanted in that asset, as a fraction of <see cref="Equity"/>.</summary>
    public double Target { get; }

    public static LeanPathRow[] ReadAll(string path) => [.. File.ReadLines(path).Skip(1).Select(line => new LeanPathRow(line.Split(',')))];
}

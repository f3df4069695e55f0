#nullable enable
using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using DlpSmpc;

namespace DlpSmpcLean;

/// <summary>A whole price file, checked before the run starts: LEAN's own reader would skip a row that is out of order without a word.</summary>
internal sealed class PriceTable
{
    private const int MaxRows = 20_000_000;

    private readonly List<DatedClose> _closes = new();

    public PriceTable(string name, IEnumerable<string> lines)
    {
        Name = name;
        var rows = new PriceRows(name);
        foreach (var line in lines)
        {
            if (rows.Read(line) is { } close)
            {
                _closes.Add(_closes.Count < MaxRows ? close : throw new InvalidInputException($"The price file {name} has more than 20,000,000 rows."));
            }
        }

        if (_closes.Count == 0)
        {
            throw new InvalidInputException($"The price file {name} has no prices.");
        }

        IsDaily = _closes.All(close => close.Stamp.TimeOfDay == TimeSpan.Zero);
    }

    public string Name { get; }

    public IReadOnlyList<DatedClose> Closes => _closes;

    /// <summary>Whether the stamps are dates rather than times.</summary>
    public bool IsDaily { get; }

    /// <summary>The indices of the first close at or after <paramref name="from"/> and the last at or before <paramref name="to"/>.</summary>
    public (int First, int Last) Locate(DateTime? from, DateTime? to)
    {
        var first = _closes.FindIndex(close => !(close.Stamp < from));
        var last = _closes.FindLastIndex(close => !(close.Stamp > to));
        return first >= 0 && last > first
            ? (first, last)
            : throw new InvalidInputException(
                $"Too little history: {Name} has fewer than 2 closes in the chosen period. " +
                $"It runs from {IsoTime.Format(_closes[0].Stamp)} to {IsoTime.Format(_closes[^1].Stamp)}.");
    }
}

/// <summary>Reads a price file line by line, header first. It guesses nothing: other layouts go through `dlpsmpc data import`.</summary>
internal sealed class PriceRows
{
    /// <summary>LEAN counts in decimals of 28 digits, which must hold a price, a quantity and their product.</summary>
    private const double LeastPrice = 1e-12, MostPrice = 1e12;

    private readonly string _name;
    private int _line, _width, _column;
    private DateTime? _previous;

    public PriceRows(string name) => _name = name;

    /// <summary>The line's close, or null for the header or a blank line.</summary>
    public DatedClose? Read(string line)
    {
        _line++;
        if (string.IsNullOrWhiteSpace(line))
        {
            return null;
        }

        var cells = line.Split(',', StringSplitOptions.TrimEntries);
        if (_width == 0)
        {
            ReadHeader(cells.Select(cell => cell.ToLowerInvariant()).ToList());
            return null;
        }

        if (cells.Length != _width)
        {
            throw Unreadable($"it has {cells.Length} cells and the header has {_width}");
        }

        if (!IsoTime.TryParse(cells[0], out var stamp))
        {
            throw Unreadable("the first cell must be a date such as 2020-01-31 or a UTC time such as 2020-01-31T16:00:00");
        }

        if (stamp <= _previous)
        {
            throw Unreadable($"dates must rise, but {cells[0]} follows {IsoTime.Format(_previous.Value)}");
        }

        if (!double.TryParse(cells[_column], NumberStyles.Float, CultureInfo.InvariantCulture, out var price) ||
            price is not (>= LeastPrice and <= MostPrice))
        {
            throw Unreadable("the close must be a number from 1e-12 to 1e12");
        }

        _previous = stamp;
        return new DatedClose(stamp, price);
    }

    private void ReadHeader(List<string> names)
    {
        var wanted = names.Contains("adj close") ? "adj close" : "close";
        var hasOtherAdjusted = wanted == "close" && names.Any(name => name.Contains("adj", StringComparison.Ordinal));
        if (names[0] != "date" || names.Count(name => name == wanted) != 1 || hasOtherAdjusted)
        {
            throw Unreadable("the header must start with Date and name one Close or Adj Close column");
        }

        (_width, _column) = (names.Count, names.IndexOf(wanted));
    }

    private InvalidInputException Unreadable(string cause) =>
        new($"Can't read line {_line} of the price file {_name}: {cause}. `dlpsmpc data import FILE` rewrites a download in the form that LEAN needs.");
}

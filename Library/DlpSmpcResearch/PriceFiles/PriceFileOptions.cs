namespace DlpSmpcResearch;

/// <summary>Which part comes first in a date such as 01/02/03.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    DayFirst,

    /// <summary>Month, day, year.</summary>
    MonthFirst,

    /// <summary>Year, month, day.</summary>
    YearFirst,
}

/// <summary>What separates a number's whole part from its fraction. The other mark may group thousands.</summary>
public enum DecimalMark
{
    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>Settles what a price file leaves open.</summary>
public sealed record PriceFileOptions
{
    /// <summary>The price column's header, or its number from 1. By default the adjusted close, else the close.</summary>
    public string? Column { get; init; }

    /// <summary>The asset to read from a file, workbook or LEAN data folder that holds several.</summary>
    public string? Ticker { get; init; }

    /// <summary>The date column's header, or its number from 1.</summary>
    public string? DateColumn { get; init; }

    /// <summary>The order of day, month and year. By default the column must show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The decimal mark. By default the file must show it.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The name of the sheet to read from a workbook that has prices on several.</summary>
    public string? Sheet { get; init; }
}

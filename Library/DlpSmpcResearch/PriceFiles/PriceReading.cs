namespace DlpSmpcResearch;

/// <summary>A series and how it was read.</summary>
public sealed class PriceReading
{
    internal PriceReading(PriceSeries series, string column, IReadOnlyList<string> warnings) => (Series, Column, Warnings) = (series, column, warnings);

    /// <summary>The prices.</summary>
    public PriceSeries Series { get; }

    /// <summary>The column that was read.</summary>
    public string Column { get; }

    /// <summary>The asset's ticker, if the file names it.</summary>
    public string? Ticker { get; internal init; }

    /// <summary>What the user should know about the file.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The kind of file, in words.</summary>
    internal string Format { get; init; } = "";

    internal string DateColumn { get; init; } = "";

    /// <summary>Null where the dates needed none, as ISO dates and epoch times don't.</summary>
    internal DateOrder? DateOrder { get; init; }

    /// <summary>Null where no price was written with one.</summary>
    internal DecimalMark? DecimalMark { get; init; }

    internal int SkippedRows { get; init; }

    internal int Duplicates { get; init; }

    internal int Gaps { get; init; }

    /// <summary>Moves that look like an unadjusted split.</summary>
    internal int Jumps { get; init; }
}

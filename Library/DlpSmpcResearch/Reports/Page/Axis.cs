namespace DlpSmpcResearch;

/// <summary>How a chart shows one dimension. Refine one with <c>with</c>: <c>Axis.Amount with { IsLog = true }</c>.</summary>
internal sealed record Axis
{
    private Axis(string kind, string tickFormat = "", string hoverFormat = "") => (Kind, TickFormat, HoverFormat) = (kind, tickFormat, hoverFormat);

    /// <summary>Positions come from <see cref="Curve.Position"/>.</summary>
    public static Axis Time { get; } = new("date");

    /// <summary>Named places, for bars and heat maps.</summary>
    public static Axis Labels { get; } = new("category");

    public static Axis Number { get; } = new("linear", ",.6~r", ",.4~r");

    /// <summary>For values that may need an exponent.</summary>
    public static Axis Small { get; } = new("linear", ".3~g", ".3~g");

    public static Axis Amount { get; } = new("linear", ",.9~r", ",.2f");

    /// <summary>Values are fractions.</summary>
    public static Axis Percent { get; } = new("linear", ",.4~%", ",.2%");

    public string Title { get; init; } = "";

    /// <summary>For the vertical axis. The reader can switch it off.</summary>
    public bool IsLog { get; init; }

    /// <summary>Plotly's name for the type of axis.</summary>
    public string Kind { get; }

    /// <summary>In d3-format's notation, as is <see cref="HoverFormat"/>.</summary>
    public string TickFormat { get; }

    public string HoverFormat { get; }
}

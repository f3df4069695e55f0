using System.Globalization;
using System.Text.Json.Nodes;

namespace DlpSmpcResearch;

/// <summary>A series' colour. report.css gives each a light and a dark value.</summary>
internal enum Ink
{
    Blue,
    Orange,
    Green,
    Purple,
    Teal,
    Pink,
    Brown,
    Olive,
    Red,
    Grey,
}

/// <summary>One chart as plain data, which report.js draws. All names and labels are text, never markup.</summary>
internal sealed class Chart(string title, Axis x, Axis y)
{
    private const int HistogramBins = 40;

    private readonly List<JsonObject> _series = [];

    public string Title => title;

    /// <summary>A sentence under the title on how to read the chart.</summary>
    public string Note { get; init; } = "";

    /// <summary>For a page's main charts.</summary>
    public bool IsTall { get; init; }

    /// <summary>Lines of one name share an entry in the legend, and earlier ones lie on top.</summary>
    public Chart Line(string name, Curve curve, Ink ink = Ink.Blue, bool dashed = false) => Add(dashed ? "dashed" : "line", name, ink, curve.Points());

    /// <summary>A line filled down or up to 0.</summary>
    public Chart Area(string name, Curve curve, Ink ink = Ink.Blue) => Add("area", name, ink, curve.Points());

    /// <summary>The space between two curves. Bands are translucent, so nested ones make a fan.</summary>
    public Chart Band(string name, Curve lower, Curve upper, Ink ink = Ink.Blue) =>
        Add("band-low", name, ink, lower.Points()).Add("band-high", name, ink, upper.Points());

    /// <summary>A scatter, with an optional label for each point. It isn't thinned, so keep it to a few thousand.</summary>
    public Chart Points(string name, IEnumerable<(double X, double Y)> points, Ink ink = Ink.Blue, IEnumerable<string>? labels = null) =>
        Add("points", name, ink, [.. points]).With("labels", Texts(labels ?? []));

    /// <summary>Bars over <see cref="Axis.Labels"/>. With no ink, gains are green and losses red.</summary>
    public Chart Bars(string name, IEnumerable<string> labels, IEnumerable<double> values, Ink? ink = null) =>
        Add("bars", name, ink).With("x", Texts(labels)).With("y", Numbers(values));

    /// <summary>Bars over a numeric or time axis. With no ink, gains are green and losses red.</summary>
    public Chart Bars(string name, Curve curve, Ink? ink = null) => Add("bars", name, ink, curve.Points());

    /// <summary>Counts the finite values in bins of a round width, one of whose edges is 0. Enumerates them twice and keeps none.</summary>
    public Chart Histogram(string name, IEnumerable<double> values, Ink ink = Ink.Blue)
    {
        var finite = values.Where(double.IsFinite);
        var (low, high) = finite.Aggregate(
            (Low: double.PositiveInfinity, High: double.NegativeInfinity),
            (range, value) => (Math.Min(range.Low, value), Math.Max(range.High, value)));
        var rough = high - low > 1e-12 ? (high - low) / HistogramBins : 0.01;
        var decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var width = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        var bins = finite.CountBy(value => Math.Floor(value / width) + 0).OrderBy(bin => bin.Key);
        return Add("histogram", name, ink, [.. bins.Select(bin => ((bin.Key + 0.5) * width, (double)bin.Value))]).With("width", Number(width));
    }

    /// <summary>A labelled vertical line.</summary>
    public Chart Mark(string label, double position, Ink ink = Ink.Red) => Add("mark", label, ink).With("at", position);

    /// <summary>A grid over two <see cref="Axis.Labels"/>. NaN leaves a cell empty.</summary>
    /// <param name="scale">The values' title and format.</param>
    /// <param name="columns">The labels across.</param>
    /// <param name="rows">The labels from the bottom up.</param>
    /// <param name="valueAt">The value at a row and a column.</param>
    /// <param name="range">The values at the ends of the colour scale. Give the charts of one selector the same.</param>
    public Chart HeatMap(
        Axis scale, IReadOnlyList<string> columns, IReadOnlyList<string> rows, Func<int, int, double> valueAt, (double Low, double High)? range = null) =>
        Add("heat", scale.Title, null).With("x", Texts(columns)).With("y", Texts(rows)).With("scale", Json(scale))
            .With("z", new JsonArray([.. rows.Select((_, row) => Numbers(columns.Select((_, column) => valueAt(row, column))))]))
            .With("range", range is var (low, high) ? Numbers([low, high]) : null);

    public JsonObject ToJson() => new()
    {
        ["x"] = Json(x),
        ["y"] = Json(y),
        ["series"] = new JsonArray([.. _series.Select(series => series.DeepClone())]),
    };

    private static JsonObject Json(Axis axis) => new()
    {
        ["kind"] = axis.Kind,
        ["title"] = axis.Title,
        ["log"] = axis.IsLog,
        ["tick"] = axis.TickFormat,
        ["hover"] = axis.HoverFormat,
    };

    private static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    private static JsonArray Numbers(IEnumerable<double> values) => [.. values.Select(Number)];

    /// <summary>Eight digits keep the cents of a six-figure account and halve the file.</summary>
    private static JsonNode? Number(double value) =>
        double.IsFinite(value) ? JsonValue.Create(double.Parse(value.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)) : null;

    private Chart Add(string shape, string name, Ink? ink)
    {
        _series.Add(new JsonObject { ["shape"] = shape, ["name"] = name, ["ink"] = ink?.ToString().ToLowerInvariant() });
        return this;
    }

    private Chart Add(string shape, string name, Ink? ink, List<(double X, double Y)> points) => Add(shape, name, ink)
        .With("x", x.Kind == Axis.Time.Kind ? Steps(points) : Numbers(points.Select(point => point.X)))
        .With("y", Numbers(points.Select(point => point.Y)));

    /// <summary>Times as the seconds from each to the next, starting at 1970: a third of the digits.</summary>
    private static JsonArray Steps(List<(double X, double Y)> points) =>
        [.. points.Select((point, i) => JsonValue.Create((point.X - (i == 0 ? 0 : points[i - 1].X)) / 1000))];

    private Chart With(string key, JsonNode? value)
    {
        _series[^1][key] = value;
        return this;
    }
}

using System.Globalization;
using System.Net;
using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;

namespace DlpSmpcResearch;

/// <summary>A headline figure, with an optional line of context under it.</summary>
internal readonly record struct Tile(string Label, string Value, string Note = "");

/// <summary>
/// Builds one HTML file that opens offline and makes no request. Parts appear in the order in which they are added,
/// and every string given is shown as text. The page ends with a notice of risk.
/// </summary>
internal sealed class ReportPage(string title, string subtitle = "")
{
    private const string RiskNotice =
        "These are simulated results on past prices, not advice and not a forecast. A real account also meets spreads, slippage, borrowing " +
        "costs, margin calls and taxes. The strategy can be short, so it can lose more than it holds, and its result can depend heavily on " +
        "the day it starts. Settings chosen with hindsight flatter any backtest.";

    private readonly StringBuilder _body = new();
    private readonly List<string> _sections = [];

    /// <summary>Starts a section, which the page's menu links to.</summary>
    public ReportPage Section(string heading)
    {
        _sections.Add(heading);
        return Append($"<h2 id=\"section-{_sections.Count}\">{Escape(heading)}</h2>");
    }

    /// <summary>Adds one paragraph, unless there is nothing to say.</summary>
    public ReportPage Text(params IEnumerable<string> sentences) =>
        string.Join(' ', sentences) is { Length: > 0 } text ? Append($"<p>{Escape(text)}</p>") : this;

    public ReportPage List(params IEnumerable<string> items) => Append($"<ul>{Each(items, item => $"<li>{Escape(item)}</li>")}</ul>");

    public ReportPage Warnings(params IEnumerable<string> warnings) =>
        Append(Each(warnings, warning => $"<p class=\"warning\"><strong>Warning.</strong> {Escape(warning)}</p>"));

    public ReportPage Tiles(params IEnumerable<Tile> tiles) => Append(
        "<div class=\"tiles\">" +
        Each(tiles, tile => $"<div><span>{Escape(tile.Label)}</span><b>{Escape(tile.Value)}</b><small>{Escape(tile.Note)}</small></div>") +
        "</div>");

    /// <summary>Adds names and their values, in as many columns as fit.</summary>
    public ReportPage Facts(params IEnumerable<(string Name, string Value)> facts) =>
        Append($"<dl>{Each(facts, fact => $"<div><dt>{Escape(fact.Name)}</dt><dd>{Escape(fact.Value)}</dd></div>")}</dl>");

    /// <summary>Adds a table whose first column names the rows. It scrolls by itself where the screen is too narrow.</summary>
    /// <param name="headers">The columns' titles.</param>
    /// <param name="rows">The cells. A row of one cell heads the rows after it.</param>
    /// <param name="caption">The table's title.</param>
    /// <param name="shade">Tints the cell at a row and column, from −1 (red) through 0 (none) to 1 (green).</param>
    public ReportPage Table(
        IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, string caption = "", Func<int, int, double>? shade = null)
    {
        var body = rows.Select((cells, row) => cells.Count == 1 && headers.Count > 1
            ? $"<tr class=\"group\"><th>{Escape(cells[0])}</th><td colspan=\"{headers.Count - 1}\"></td></tr>\n"
            : $"<tr>{string.Concat(cells.Select((text, column) => Cell(text, column, shade?.Invoke(row, column) ?? 0)))}</tr>\n");
        return Append(
            (caption.Length > 0 ? $"<h3>{Escape(caption)}</h3>" : "") +
            $"<div class=\"table\" tabindex=\"0\"><table><thead><tr>{Each(headers, header => $"<th scope=\"col\">{Escape(header)}</th>")}</tr></thead>\n" +
            $"<tbody>{string.Concat(body)}</tbody></table></div>");
    }

    public ReportPage Chart(Chart chart) => Charts("", [("", chart)]);

    /// <summary>Adds charts that share one place, with a selector to choose among them. The first gives the title and the note.</summary>
    public ReportPage Charts(string selector, IReadOnlyList<(string Choice, Chart Chart)> charts, int selected = 0)
    {
        var first = charts[0].Chart;
        var options = charts.Select((entry, i) => $"<option{(i == selected ? " selected" : "")}>{Escape(entry.Choice)}</option>");

        // The default encoder writes <, > and & as \u escapes, so no text can end the script element.
        var data = new JsonArray([.. charts.Select(entry => entry.Chart.ToJson())]).ToJsonString();
        return Append(
            $"<figure><figcaption><h3>{Escape(first.Title)}</h3><p>{Escape(first.Note)}</p></figcaption><div class=\"controls\">" +
            (selector.Length > 0 ? $"<label>{Escape(selector)} <select>{string.Concat(options)}</select></label>" : "") +
            $"<span class=\"legend\"></span></div><div class=\"chart{(first.IsTall ? " tall" : "")}\"></div>" +
            $"<script type=\"application/json\">{data}</script></figure>");
    }

    /// <summary>Writes the page, all or nothing.</summary>
    public void Write(string path) => AtomicFile.Write(path, writer =>
    {
        var own = typeof(ReportPage).Assembly;
        var plotly = typeof(Plotly.NET.Defaults).Assembly;
        var menu = _sections.Select((heading, i) => $"<a href=\"#section-{i + 1}\">{Escape(heading)}</a>");

        // The security policy names no host, so the browser itself refuses any request.
        writer.Write($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:">
            <link rel="icon" href="data:,">
            <title>{Escape(title)}</title>
            <style>
            """);
        Copy(own, "report.css", writer);
        writer.Write($"""
            </style>
            </head>
            <body>
            <header><h1>{Escape(title)}</h1><p>{Escape(subtitle)}</p></header>
            <nav>{string.Concat(menu)}</nav>
            <main>
            <noscript><p class="warning">The charts need JavaScript. The tables don't.</p></noscript>

            """);
        writer.Write(_body);
        writer.Write($"""
            </main>
            <footer><p><strong>Risk.</strong> {RiskNotice}</p>
            <p>Made by dlpsmpc {own.GetName().Version?.ToString(3)}. Charts by plotly.js (MIT licence).</p></footer>
            <script>
            """);
        Copy(plotly, ".min.js", writer);
        writer.Write("</script>\n<script>");
        Copy(own, "report.js", writer);
        writer.Write("</script>\n</body>\n</html>\n");
    });

    private static string Escape(string text) => WebUtility.HtmlEncode(string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)));

    private static string Each<T>(IEnumerable<T> items, Func<T, string> html) => string.Concat(items.Select(html));

    private static string Cell(string text, int column, double shade)
    {
        var tint = Math.Abs(shade) > 0
            ? string.Create(CultureInfo.InvariantCulture, $" class=\"{(shade > 0 ? "gain" : "loss")}\" style=\"--shade:{Math.Min(1, Math.Abs(shade)):0.00}\"")
            : "";
        return column == 0 ? $"<th scope=\"row\">{Escape(text)}</th>" : $"<td{tint}>{Escape(text)}</td>";
    }

    /// <summary>Streams the embedded file whose name ends so. The name of Plotly.NET's script holds its version.</summary>
    private static void Copy(Assembly assembly, string ending, TextWriter writer)
    {
        var name = assembly.GetManifestResourceNames().Single(resource => resource.EndsWith(ending, StringComparison.Ordinal));
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name));
        var buffer = new char[1 << 14];
        for (int length; (length = reader.Read(buffer)) > 0;)
        {
            writer.Write(buffer, 0, length);
        }
    }

    private ReportPage Append(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}

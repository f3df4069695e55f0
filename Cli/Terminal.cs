using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace DlpSmpcCli;

/// <summary>Where a command speaks. Results go to standard output and all else to standard error. No text is read as markup.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Set by Ctrl-C.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether a person is watching both streams.</summary>
    public bool IsInteractive { get; init; }

    public bool UsesColour { get; init; }

    public static Terminal ForConsole(CancellationToken cancellation)
    {
        var isInteractive = !Console.IsOutputRedirected && !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new Terminal(Console.Out, Console.Error)
        {
            Cancellation = cancellation,
            IsInteractive = isInteractive,
            UsesColour = isInteractive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        };
    }

    public void Json(JsonObject result) => output.WriteLine(result.ToJsonString(Indented));

    public void Line(string text = "") => output.WriteLine(Printable(text));

    public void Note(string text) => error.WriteLine(Printable(text));

    public void Warn(string text) => Note("warning: " + text);

    public void Fail(string text) => Note("error: " + text);

    /// <summary>Prints a table with its first column to the left and the others to the right.</summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Table().Border(IsInteractive ? TableBorder.Rounded : TableBorder.Markdown);
        for (var i = 0; i < headers.Count; i++)
        {
            var header = new Text(Printable(headers[i]), UsesColour ? new Style(Color.Teal, decoration: Decoration.Bold) : Style.Plain);
            table.AddColumn(new TableColumn(header) { Alignment = i == 0 ? Justify.Left : Justify.Right });
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        if (IsInteractive)
        {
            Attach(output).Write(table);
            return;
        }

        using var plain = new StringWriter();
        Attach(plain).Write(table);
        foreach (var line in plain.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            output.WriteLine(line);
        }
    }

    /// <summary>Does long work, with a bar if someone is watching. The work reports the fraction done, from any thread.</summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work) => IsInteractive
        ? Attach(error).Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(Printable(title)), maxValue: 1);
                return work(done => task.Value = done);
            })
        : work(_ => { });

    /// <summary>Keeps a file's or a flag's control characters from reaching the terminal.</summary>
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    private IAnsiConsole Attach(TextWriter writer)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = IsInteractive ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = UsesColour ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = IsInteractive ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!IsInteractive)
        {
            console.Profile.Width = 400;
        }

        return console;
    }
}

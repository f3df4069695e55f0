using System.CommandLine;
using System.Text.Json.Nodes;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class PaperCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "paper",
            "Run the paper's study and show its figures beside ours.",
            "paper prices --out out",
            "paper prices --solvers global --json");
        var source = new Argument<string>("DIR") { Description = "A folder with BTC-USD.csv, TSLA.csv, ETH-USD.csv and AAPL.csv." };
        command.Add(source);
        var solversFlag = new SolversFlag(command);
        var priceFlags = new PriceFlags(command);
        var folderFlag = new Flag(command, "out", "dir", "Write paper.csv and report.html, with both figures, here.");
        command.SetAction(parsed =>
        {
            var (solvers, folder) = (solversFlag.Read(parsed) ?? SolverCatalog.Names, folderFlag.Path(parsed));
            var readings = PaperStudy.FindFiles(parsed.GetRequiredValue(source)).ConvertAll(file => priceFlags.Read(parsed, file, terminal));
            var study = terminal.WithProgress(
                "Running the study", progress => PaperStudy.Run(readings.ConvertAll(reading => reading.Series), solvers, progress, terminal.Cancellation));
            var warnings = study.Warnings().ToList();
            warnings.ForEach(terminal.Warn);
            warnings.InsertRange(0, readings.SelectMany(reading => reading.Warnings));
            if (folder is not null)
            {
                study.WriteCsv(Path.Combine(folder, "paper.csv"));
                PaperReport.Write(Path.Combine(folder, "report.html"), study, warnings);
                terminal.Note($"Wrote paper.csv and report.html in {folder}.");
            }

            if (command.WantsJson(parsed))
            {
                terminal.Json(Json(study, warnings));
            }
            else
            {
                Print(terminal, study);
            }
        });
        return command;
    }

    private static JsonObject Json(PaperStudy study, List<string> warnings) => new()
    {
        ["assets"] = new JsonArray([.. study.Comparisons.Select(comparison => CompareCommand.Json(comparison, (entry, withCost) =>
        {
            var figures = PaperFigures.Beside(comparison.Asset, entry, withCost);
            JsonObject Each(Func<PaperFigure, JsonNode?> value) => new(figures.Select(figure => KeyValuePair.Create(figure.Key, value(figure))));
            var json = CompareCommand.Json(entry.Run(withCost));
            json["paper"] = Each(figure => figure.Paper);
            json["difference"] = Each(figure => Show.Json(figure.Difference));
            json["matches"] = Each(figure => figure.Matches);
            return json;
        }))]),
        ["findings"] = Show.Json(study.Findings()),
        ["caveats"] = Show.Json(PaperStudy.Caveats),
        ["warnings"] = Show.Json(warnings),
    };

    private static void Print(Terminal terminal, PaperStudy study)
    {
        foreach (var (index, comparison) in study.Comparisons.Index())
        {
            terminal.Line((index == 0 ? "Table 1, " : "\nTable 2, ") + PaperStudy.Caption(comparison));
            terminal.Table(
                ["", .. PaperStudy.Headers],
                comparison.Entries.SelectMany(entry => PaperStudy.Rows(comparison, entry)
                    .Select(row => (string[])["  " + row[0], .. row[1..]])
                    .Prepend([entry.Name, .. PaperStudy.Headers.Select(_ => "")])));
        }

        CompareCommand.PrintSolvers(terminal, study.Comparisons[0]);
        terminal.Line();
        foreach (var sentence in PaperStudy.Caveats.Concat(study.Findings()))
        {
            terminal.Line("- " + sentence);
        }
    }
}

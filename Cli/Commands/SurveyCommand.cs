using System.CommandLine;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class SurveyCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "survey",
            "Set every option beside the paper's controller on several series, as the median and worst Sharpe ratio across start dates.",
            "survey prices",
            "survey BTC-USD.csv ETH-USD.csv --fee 0.0025 --start-step 10");
        var prices = new Argument<string[]>("PRICES") { Description = "Price files, or folders of .csv price files.", Arity = ArgumentArity.OneOrMore };
        command.Add(prices);
        var feeFlag = new Flag(command, "fee", "rate", "The rate on net notional traded. [default: 0.001]");
        var startFlags = new StartFlags(command);
        var priceFlags = new PriceFlags(command);
        command.SetAction(parsed =>
        {
            var fee = feeFlag.Number(parsed) ?? 0.001;
            var options = startFlags.Read(parsed);
            options.Validate();
            string[] files = [.. parsed.GetRequiredValue(prices).SelectMany(Files)];
            InvalidInputException.Require(files.Length <= OptionSurvey.MaxSeries, "The number of files", $"at most {OptionSurvey.MaxSeries}", files.Length);
            var series = Array.ConvertAll(files, file => priceFlags.Read(parsed, file, terminal).Series);
            var survey = terminal.WithProgress("Surveying", progress => OptionSurvey.Run(series, fee, options, progress, terminal.Cancellation));
            foreach (var row in survey.Rows)
            {
                if (row.BySeries.Sum(runs => runs.SolverFailures) is > 0 and var failures)
                {
                    terminal.Warn($"The solver failed {failures} time(s) with {Title(row)}.");
                }
            }

            if (command.WantsJson(parsed))
            {
                terminal.Json(Json(survey, fee));
            }
            else
            {
                Print(survey, fee, terminal);
            }
        });
        return command;
    }

    private static string[] Files(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var files = Directory.GetFiles(path, "*.csv", new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive });
        Array.Sort(files, StringComparer.Ordinal);
        return files.Length > 0 ? files : throw new InvalidInputException($"The folder {path} has no .csv file that can be read.");
    }

    private static void Print(OptionSurvey survey, double fee, Terminal terminal)
    {
        var paper = survey.Rows[0];
        terminal.Table(
            ["Option", "Median", "Worst", .. survey.Series.Select(prices => prices.Name)],
            survey.Rows.Select(row => (string[])[Title(row), Judge(row, 0.5), Judge(row, 0), .. row.BySeries.Select(Cell)]));
        terminal.Line();
        terminal.Line($"Each cell is the median / worst Sharpe ratio of {paper.BySeries[0].Count} start(s), after a fee of {Figure.Number(fee, "0.######%")}.");
        terminal.Line("The Median and Worst columns count the series on which that figure is above (+) and below (-) the paper's controller's.");

        string Judge(SurveyRow row, double quantile)
        {
            var standing = row.Against(paper, quantile);
            var word = standing.Effect == Effect.Unclear ? "no clear help" : SettingsText.Spell(standing.Effect);
            return row == paper ? "" : $"{word} (+{standing.Better} -{standing.Worse})";
        }
    }

    private static string Title(SurveyRow row) => row.Flags.Length == 0 ? "the paper's controller" : row.Flags;

    private static string Cell(Outcomes runs) =>
        $"{Figure.Number(runs.Sharpe(0.5))} / {Figure.Number(runs.Sharpe(0))}" + (runs.Ruined > 0 ? $" ({runs.Ruined} ruined)" : "");

    private static JsonObject Json(OptionSurvey survey, double fee) => new()
    {
        ["fee"] = fee,
        ["series"] = new JsonArray([.. survey.Series.Zip(survey.Starts, (prices, starts) => new JsonObject
        {
            ["name"] = prices.Name,
            ["earliest"] = Stamp.Format(starts.Earliest),
            ["from"] = Stamp.Format(prices.Times[starts.First]),
            ["latest"] = Stamp.Format(starts.Latest),
            ["to"] = Stamp.Format(prices.Times[starts.Last]),
        })]),
        ["options"] = new JsonArray([.. survey.Rows.Select(row => new JsonObject
        {
            ["flags"] = row.Flags,
            ["median"] = Json(row.Against(survey.Rows[0], 0.5)),
            ["worst"] = Json(row.Against(survey.Rows[0], 0)),
            ["series"] = new JsonArray([.. row.BySeries.Select(StressJson.Of)]),
        })]),
    };

    private static JsonObject Json(Standing standing) =>
        new() { ["better"] = standing.Better, ["worse"] = standing.Worse, ["effect"] = SettingsText.Spell(standing.Effect) };
}

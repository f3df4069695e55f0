namespace DlpSmpcResearch;

/// <summary>The report.html of a stress test.</summary>
internal static class StressReport
{
    public static void Write(string path, StressResult result)
    {
        var (run, verdict, starts) = (result.Run, Verdict.Of(result), result.Starts.Outcomes);
        var page = new ReportPage(
            $"Stress test of {RunSections.PolicyName(run.Settings.Controller)} on {run.Prices.Name}",
            AccountSections.Period(run.Times[0], run.Prices.Times[result.Starts.Starts.Last], result.Returns));
        page.Text(verdict.Sentences[0]).Warnings(result.Warnings())
            .Tiles(
                ReturnTile("As chosen", run.Metrics.TotalReturn, run.Metrics.Sharpe),
                ReturnTile("Median start", starts.Return(0.5), starts.Sharpe(0.5)),
                new Tile("Starts that lose", $"{starts.Losing} of {starts.Count}", "worst " + Figure.SignedPercent(starts.Return(0))),
                ReturnTile("Buy and hold", result.Hold.Return, result.Hold.Metrics.Sharpe))
            .List(verdict.Sentences.Skip(1))
            .Table(StressTables.RangeHeaders, StressTables.Ranges(result));

        AddStarts(page.Section("Start dates"), result);
        if (result.Resampled.Count > 0)
        {
            AddResampled(page.Section("Resampled prices"), result);
        }

        page.Section("Costs and delay").Table(StressTables.RunHeaders, StressTables.Frictions(result));
        if (result.Neighbours.Count > 0)
        {
            AddNeighbours(page.Section("Parameters"), result);
        }

        page.Section("Settings").Facts(
        [
            .. RunSections.SettingFacts(run.Settings, run.BarsPerYear),
            ("start-spread", Figure.Number(result.Options.StartSpread, "0")),
            ("start-step", Figure.Number(result.Options.StartStep, "0")),
            ("paths", Figure.Number(result.Options.Paths, "0")),
            ("block", Figure.Number(result.Block, "0")),
            ("seed", Figure.Number(result.Options.Seed, "0")),
        ]);
        page.Write(path);
    }

    private static Tile ReturnTile(string label, double totalReturn, double? sharpe) =>
        new(label, Figure.SignedPercent(totalReturn), "Sharpe " + Figure.Number(sharpe));

    private static void AddStarts(ReportPage page, StressResult result)
    {
        var (run, starts) = (result.Run, result.Starts.Outcomes.Runs);
        var byDate = new Chart("Total return by start date", Axis.Time, Axis.Percent) { Note = "Every run ends at the same close." }
            .Bars("Total return", Curve.Of(starts.Count, i => Curve.Position(run.Prices.Times[starts[i].Trial.First]), i => starts[i].Return))
            .Mark("Chosen start", Curve.Position(run.Times[0]), Ink.Orange);
        page.Chart(Fan("Return so far, across start dates", result.Starts.Outcomes, result.StartMarks, run)).Chart(byDate);
    }

    private static void AddResampled(ReportPage page, StressResult result)
    {
        var spread = new Chart("Total return on resampled prices", Axis.Percent, Axis.Number with { Title = "Paths" })
            .Histogram("Paths", result.Resampled.Runs.Select(run => run.Return))
            .Mark("Real prices", result.Run.Metrics.TotalReturn, Ink.Orange);
        page.Text(
                $"Each path strings together blocks of {Figure.Count(result.Block, "real return")} from the period, drawn with replacement.",
                "The paths keep the period's average drift, which nobody knew beforehand, and hold no bar worse than its worst.")
            .Chart(Fan("Return so far, across resampled prices", result.Resampled, result.ResampledMarks, result.Run))
            .Chart(spread)
            .Table(
                ["On these paths", .. StressTables.RangeHeaders.Skip(1)],
                [StressTables.RangeRow("As chosen", result.Resampled), StressTables.RangeRow("Buy and hold", result.ResampledHold)]);
    }

    private static void AddNeighbours(ReportPage page, StressResult result)
    {
        // On a narrow screen a label then breaks between its settings, not between a name and its value.
        var rows = StressTables.Runs(result, result.Neighbours.Runs.OrderBy(near => near.Return))
            .Select(row => (string[])[string.Join(", ", row[0].Split(", ").Select(setting => setting.Replace(' ', '\u00a0'))), .. row[1..]]);
        page.Text("Each neighbour opens on the chosen date, so it shares that date's luck. Worst first.").Table(StressTables.RunHeaders, rows);
    }

    private static Chart Fan(string title, Outcomes runs, IReadOnlyList<DateTime> marks, Simulation chosen)
    {
        var note = "The bands hold the middle 50%, the middle 90% and all of the runs at each date. Their edges and the median follow no single run.";
        return new Chart(title, Axis.Time, Axis.Percent) { IsTall = true, Note = note }
            .Line("As chosen", Curve.Of(chosen.Times, i => chosen.Path[i].Equity / chosen.Path[0].Equity - 1), Ink.Orange)
            .Line("Median", At(0.5))
            .Band("Middle 50%", At(0.25), At(0.75))
            .Band("Middle 90%", At(0.05), At(0.95))
            .Band("All runs", At(0), At(1), Ink.Grey);

        Curve At(double quantile)
        {
            var growth = runs.Growth(quantile);
            return Curve.Of(marks.Count, i => Curve.Position(marks[i]), i => growth[i] - 1);
        }
    }
}

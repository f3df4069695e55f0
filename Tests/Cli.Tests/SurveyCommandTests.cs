namespace Cli.Tests;

public class SurveyCommandTests
{
    [Test]
    public void EveryCell_IsTheMedianAndWorstOfItsBacktests()
    {
        using var folder = new TempFolder();
        Write(folder, "a.csv", seed: 1, closes: 360);
        var second = Write(folder, "b.CSV", seed: 2, closes: 370);
        folder.Write("notes.txt", "not prices");

        var survey = Tool.Json("survey", folder.Root, "--start-spread", "2", "--start-step", "2");

        var series = survey.GetProperty("series")[1];
        string[] starts = [series.GetProperty("earliest").GetString(), series.GetProperty("from").GetString(), series.GetProperty("latest").GetString()];
        using (Assert.EnterMultipleScope())
        {
            Assert.That(starts, Is.EqualTo(new[] { "2020-09-07", "2020-09-09", "2020-09-11" }), "The first start has 250 returns behind it.");
            foreach (var option in survey.GetProperty("options").EnumerateArray())
            {
                var flags = option.GetProperty("flags").GetString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
                var runs = starts.Select(from => Tool.Json(["backtest", second, "--from", from, "--fee", "0.001", .. flags]));
                var cell = option.GetProperty("series")[1];
                Assert.That(
                    new[] { cell.GetProperty("minSharpe").GetDouble(), cell.GetProperty("medianSharpe").GetDouble() },
                    Is.EqualTo(runs.Select(run => run.GetProperty("sharpe").GetDouble()).Order().Take(2)),
                    string.Join(' ', flags));
            }
        }
    }

    [Test]
    public void Table_HasAColumnForEachSeries()
    {
        using var folder = new TempFolder();

        var run = Tool.Run("survey", Write(folder, "[red].csv", seed: 1, closes: 360), "--start-spread", "0");

        Assert.That(run.Output, Does.Match(@"\| Option .*\[red\] \|").And.Match(@"\| --relative-risk +\| +no clear help .* -?\d\.\d\d / -?\d\.\d\d \|"));
    }

    [Test]
    public void UnusableInput_IsRefused()
    {
        using var folder = new TempFolder();

        Tool.AssertRefuses("has no .csv file", "survey", folder.Root);
        Tool.AssertRefuses("missing.csv", "survey", folder["missing.csv"]);
        Tool.AssertRefuses("Too little history: short", "survey", Write(folder, "short.csv", seed: 1, closes: 200));
        Tool.AssertRefuses("fee must", "survey", folder["short.csv"], "--fee", "1");
        Tool.AssertRefuses("at most 100", ["survey", .. Enumerable.Repeat(folder["short.csv"], 101)]);
    }

    private static string Write(TempFolder folder, string name, int seed, int closes) => folder.Write(name, "Date,Close\n" + string.Concat(
        RandomWalk.Closes(seed, closes).Select((close, i) => FormattableString.Invariant($"{new DateTime(2020, 1, 1).AddDays(i):yyyy-MM-dd},{close}\n"))));
}

namespace Cli.Tests;

public class SignalCommandTests
{
    [Test]
    public void Signal_EqualsTheBacktestOnThatDayThoughItNeverSeesLaterPrices()
    {
        using var folder = new TempFolder();
        string[] flags = ["--from", "2005-01-03", "--tranches", "3", "--resplit-every", "90"];
        Tool.Json(["backtest", "--out", folder.Root, .. flags]);
        var row = File.ReadLines(folder["path.csv"]).Skip(500).Select(line => line.Split(',')).First(cells => TestFiles.Number(cells[4]) < 0);
        var lines = File.ReadLines(TestFiles.Sample).Where((line, i) => i == 0 || string.CompareOrdinal(line[..10], row[0]) <= 0);

        var signal = Tool.Json(["signal", folder.Write("cut.csv", string.Join('\n', lines)), "--equity", "2000", .. flags]);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(signal.GetProperty("date").GetString(), Is.EqualTo(row[0]));
            Assert.That(signal.GetProperty("weight").GetDouble(), Is.EqualTo(TestFiles.Number(row[3])));
            Assert.That(signal.GetProperty("exposure").GetDouble(), Is.EqualTo(TestFiles.Number(row[4])));
            Assert.That(signal.GetProperty("quantity").GetDouble() * signal.GetProperty("close").GetDouble(), Is.EqualTo(2000 * TestFiles.Number(row[4])).Within(1e-9));
        }
    }

    [Test]
    public void Signal_OnTheOpeningDay_HasAWeightAndNoExposure()
    {
        var signal = Tool.Json("signal", "--from", "2020-04-17");

        Assert.That(signal.GetProperty("weight").GetDouble(), Is.Positive);
        Assert.That(signal.GetProperty("exposure").GetDouble(), Is.Zero);
    }

    [Test]
    public void Signal_OldPrices_Warns() => Assert.That(Tool.Run("signal").Error, Does.Contain("not today's signal"));

    [Test]
    public void Signal_ScheduleWithNoLength_Warns() => Assert.That(Tool.Run("signal", "--policy", "w1").Error, Does.Contain("--schedule-bars"));

    [Test]
    public void Signal_TakesTheFlagsOfBacktest()
    {
        using var folder = new TempFolder();

        Tool.Json("signal", "--from", "2020-04-17", "--engine", "ideal", "--out", folder.Root);

        Assert.That(File.ReadAllLines(folder["path.csv"]), Has.Length.EqualTo(2));
        Tool.AssertRefuses("--engine must be ideal", "signal", "--engine", "lean");
    }

    [Test]
    public void Signal_NegativeEquity() => Tool.AssertRefuses("equity must be above 0", "signal", "--equity", "-5");
}

using System.Text.Json;
using System.Text.Json.Nodes;
using DlpSmpc;
using DlpSmpcCli;

namespace Cli.Tests;

public class TuneCommandTests
{
    private static readonly string[] Period = ["tune", "--from", "2018-01-01", "--to", "2018-12-31"];
    private static readonly string[] Small = [.. Period, "--gamma", "0.1,0.5", "--horizon", "3:9:3", "--window", "10,20"];

    [Test]
    public void Json_HoldsTheWinnerAndItsHeldOutBacktest()
    {
        var json = Tool.Json([.. Small, "--fee", "0.001", "--cost", "0.001"]);

        var best = json.GetProperty("best");
        var backtest = Tool.Json([
            "backtest", "--from", "2018-12-31", "--fee", "0.001", "--cost", "0.001",
            .. new[] { "gamma", "horizon", "window" }.SelectMany(name => new[] { "--" + name, best.GetProperty(name).GetRawText() })]);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(json.GetProperty("configurations").GetInt32(), Is.EqualTo(12));
            Assert.That(json.GetProperty("solves").GetInt64(), Is.EqualTo(12 * 250));
            Assert.That(json.GetProperty("heldOut").GetProperty("sharpe").GetDouble(), Is.EqualTo(backtest.GetProperty("sharpe").GetDouble()));
            Assert.That(json.GetProperty("leaders")[0].GetRawText().Replace(" ", ""), Is.EqualTo(best.GetRawText().Replace(" ", "")));
            Assert.That(json.GetProperty("constant").GetProperty("best").GetProperty("weight").GetDouble(), Is.InRange(0.01, 1));
            Assert.That(json.GetProperty("deflatedSharpe").GetDouble(), Is.InRange(0, 1));
            Assert.That(json.GetProperty("overfitProbability").GetDouble(), Is.InRange(0, 1));
        }
    }

    [Test]
    public void Output_IsTheSameOnAnyThreadsAndWithoutVectors() =>
        Assert.That(Tool.Json([.. Small, "--threads", "5", "--scalar"]).GetRawText(), Is.EqualTo(Tool.Json([.. Small, "--threads", "1"]).GetRawText()));

    [Test]
    public void NothingHeldOut_IsSaid()
    {
        var run = Tool.Run("tune", "--from", "2019-01-01", "--policy", "constant", "--json");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(JsonNode.Parse(run.Output)["heldOut"], Is.Null);
            Assert.That(run.Error, Does.Contain("Scoring 100 configurations").And.Contain("warning: Nothing was held out"));
        }
    }

    [Test]
    public void WalkForward_ReportsOutOfSampleOnly()
    {
        var json = Tool.Json([.. Small, "--walk-forward", "--train-bars", "100", "--test-bars", "60"]);

        var steps = json.GetProperty("walkForward").GetProperty("steps").EnumerateArray().ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(json.GetProperty("training").ValueKind, Is.EqualTo(JsonValueKind.Null));
            Assert.That(steps.Select(step => step.GetProperty("from").GetString()), Is.EqualTo(new[] { "2018-05-25", "2018-08-21", "2018-11-14" }));
            Assert.That(json.GetProperty("solves").GetInt64(), Is.EqualTo(4 * 12 * 100));
        }
    }

    [TestCase("", "Score by horizon and window", 13)]
    [TestCase("--walk-forward --train-bars 100", "Each stretch", 13)]
    public void Out_WritesTheReportTheScoresAndThePath(string flags, string heading, int lines)
    {
        using var folder = new TempFolder();

        var run = Tool.Run([.. Small, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--out", folder.Root]);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Output, Does.Contain("Deflated Sharpe ratio").And.Contain("| hold"));
            Assert.That(File.ReadAllText(folder["report.html"]), Does.Contain(heading));
            Assert.That(File.ReadAllLines(folder["scores.csv"]), Has.Length.EqualTo(lines).And.Some.StartsWith("0.5,9,20,"));
            Assert.That(File.ReadLines(folder["path.csv"]).First(), Does.StartWith("date,long"));
        }
    }

    [Test]
    public void Save_KeepsAllElseAndReadsBackAsTheWinner()
    {
        using var folder = new TempFolder();
        const string Original = """
            {"description":"é <b> \"q\"","cloud-id":123456789012345678901234567890,"libraries":[{"name":"A"}],"x":1.50,
             "parameters":{"ticker":"SPY","gamma":"9","policy":"hold","alpha":"0.50","cost":"0.5"}}
            """;
        folder.Write("config.json", Original);

        var json = Tool.Json([.. Small, "--cost", "0", "--relative-risk", "--save", folder.Root]);

        var text = File.ReadAllText(folder["config.json"]);
        var (before, after) = (JsonNode.Parse(Original).AsObject(), JsonNode.Parse(text).AsObject());
        var saved = SettingsText.Parse(name => after["parameters"][name]?.GetValue<string>());
        using (Assert.EnterMultipleScope())
        {
            Assert.That(saved,
                Is.EqualTo(SettingsText.Parse(name => json.GetProperty("settings").TryGetProperty(name, out var value) ? value.GetString() : null)));
            Assert.That(after["parameters"]["ticker"].GetValue<string>(), Is.EqualTo("SPY"));
            Assert.That(before.Remove("parameters") && after.Remove("parameters") && JsonNode.DeepEquals(before, after), Is.True);
            Assert.That(text, Does.Contain("é <b>").And.Contain("1.50"));
            Assert.That(json.GetProperty("warnings").GetRawText(), Does.Not.Contain("config.json"));
            Assert.That(Directory.GetFiles(folder.Root), Has.Length.EqualTo(1));
        }
    }

    [Test]
    public void Save_KeepsAConflictingSettingAndSaysSo()
    {
        using var folder = new TempFolder();
        var path = folder.Write("config.json", """{"parameters":{"alpha":"0.75"}}""");

        var run = Tool.Run([.. Small, "--save", path]);

        Assert.That(run.Error, Does.Contain("sets alpha to \"0.75\", but the search used 0.5"));
        Assert.That(File.ReadAllText(path), Does.Contain("\"alpha\": \"0.75\""));
    }

    [Test]
    public void Save_CreatesAFile()
    {
        using var folder = new TempFolder();

        Tool.Json([.. Period, "--policy", "constant", "--weight", "0.5", "--save", folder["new/config.json"]]);

        Assert.That(JsonNode.Parse(File.ReadAllText(folder["new/config.json"]))["parameters"].ToJsonString(),
            Is.EqualTo("""{"policy":"constant","weight":"0.5"}"""));
    }

    [Test]
    [Platform(Exclude = "Win")]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void Save_KeepsALinkAndThePermissions()
    {
        using var folder = new TempFolder();
        var target = folder.Write("real.json", "{}");
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(folder["config.json"], "real.json");

        Tool.Json([.. Small, "--save", folder.Root]);

        Assert.That(File.ReadAllText(target), Does.Contain("horizon"));
        Assert.That(File.GetUnixFileMode(target), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [TestCase("{ // a comment\n}", "strict JSON")]
    [TestCase("{\"a\":1,\"a\":2}", "strict JSON")]
    [TestCase("{\"a\":\"\\ud800\"}", "strict JSON")]
    [TestCase("[]", "JSON object")]
    [TestCase("{\"parameters\":[]}", "JSON object")]
    public void Save_LeavesAFileThatItWouldDamage(string text, string cause)
    {
        using var folder = new TempFolder();
        var path = folder.Write("config.json", text);

        Tool.AssertRefuses(cause, [.. Small, "--save", path]);

        Assert.That(File.ReadAllText(path), Is.EqualTo(text));
    }

    [Test]
    public void Out_UnderAFileIsRefusedBeforeTheSearch()
    {
        using var folder = new TempFolder();

        var run = Tool.Run([.. Small, "--out", Path.Combine(folder.Write("taken", ""), "out")]);

        Assert.That((run.ExitCode, run.Error.Split(':')[0]), Is.EqualTo((App.BadInput, "error")));
    }

    [Test]
    public void Interrupt_WritesNothing()
    {
        using var folder = new TempFolder();
        using var output = new StringWriter();
        var terminal = new Terminal(output, TextWriter.Null) { Cancellation = new CancellationToken(canceled: true) };

        var exitCode = App.Run([.. Small, "--out", folder.Root, "--save", folder.Root], terminal);

        Assert.That((exitCode, output.ToString(), Directory.GetFiles(folder.Root).Length), Is.EqualTo((App.Interrupted, "", 0)));
    }

    [TestCase("--gamma 0.1:1", "give a step")]
    [TestCase("--gamma 1:0.1:0.1", "must rise")]
    [TestCase("--gamma 0:1:0.5", "gamma must be above 0")]
    [TestCase("--gamma 0.1:1:1e-20", "at most 10000 values")]
    [TestCase("--gamma NaN", "be numbers")]
    [TestCase("--horizon 2.5", "whole number")]
    [TestCase("--horizon 999:1001", "horizon must be from 1 to 1000")]
    [TestCase("--window 1:5", "window must be")]
    [TestCase("--window 2:9000", "number of configurations")]
    [TestCase("--window 9000", "never fills")]
    [TestCase("--weight 0.5,2", "weight must be")]
    [TestCase("--policy w1", "nothing to tune")]
    [TestCase("--policy constant --gamma 1", "no effect")]
    [TestCase("--forecaster ar-garch --window 5:9", "no effect")]
    [TestCase("--preset AAPL", "no effect")]
    [TestCase("--train-bars 100", "without --walk-forward")]
    [TestCase("--folds 0", "folds must be")]
    [TestCase("--folds 26", "Too little history")]
    [TestCase("--blocks 7", "even")]
    [TestCase("--threads 0", "threads must be")]
    [TestCase("--criterion profit", "mean-variance, sharpe")]
    [TestCase("--test-from 2018-06-01", "held-out period")]
    [TestCase("--test-from 2030-01-01", "Too little history")]
    [TestCase("--walk-forward", "more than train-bars")]
    [TestCase("--walk-forward --train-bars 100 --test-bars 0", "test-bars must be")]
    [TestCase("--walk-forward --train-bars 125 --test-bars 1 --window 2:2000 --folds 1 --starts 50 --start-step 1", "size of the search")]
    public void BadInput_IsRefused(string flags, string cause) => Tool.AssertRefuses(cause, [.. Period, .. flags.Split(' ')]);
}

using System.Text.Json;
using DlpSmpcCli;

namespace Cli.Tests;

public class CompareCommandTests
{
    private static readonly string[] Short = ["--from", "2020-01-02", "--horizon", "4"];

    [Test]
    public void Json_HasOneEntryForEachPolicyAndSolver()
    {
        var entries = Entries(Tool.Json(["compare", .. Short]));

        string[] expected = ["smpc global", "smpc lbfgsb", "smpc annealing", "smpc evolution", "smpc basin-hopping", "constant ", "w1 ", "w2 ", "w3 ", "hold "];
        using (Assert.EnterMultipleScope())
        {
            Assert.That(entries.Select(entry => $"{entry.GetProperty("policy")} {entry.GetProperty("solver")}"), Is.EqualTo(expected));
            Assert.That(entries[..5].Select(entry => entry.GetProperty("weightDeviation").GetProperty("max").GetDouble()), Is.All.InRange(0, 1));
            Assert.That(entries[5..].Select(entry => entry.GetProperty("weightDeviation").ValueKind), Is.All.EqualTo(JsonValueKind.Null));
        }
    }

    [TestCase("", "--cost 0.001")]
    [TestCase("--cost 0.005", "--cost 0.005")]
    [TestCase("--fee 0.002", "--fee 0.002")]
    [TestCase("--cost 0", "--cost 0")]
    public void Costs_AreThePapersUnlessGiven(string given, string meant)
    {
        var entry = Entries(Tool.Json(["compare", "--solver", "global", .. Short, .. given.Split(' ', StringSplitOptions.RemoveEmptyEntries)]))[0];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Return(entry.GetProperty("withoutCost")), Is.EqualTo(Return(Tool.Json(["backtest", .. Short]))));
            Assert.That(Return(entry.GetProperty("withCost")), Is.EqualTo(Return(Tool.Json(["backtest", .. Short, .. meant.Split(' ')]))));
        }
    }

    [Test]
    public void Out_WritesTheReportAndTheFiguresOfTheJson()
    {
        using var folder = new TempFolder();

        var json = Tool.Json(["compare", "--solvers", "LBFGSB, global,lbfgsb", "--out", folder["out"], .. Short]);

        var rows = File.ReadAllLines(folder["out/compare.csv"]).Select(line => line.Split(',')).ToList();
        var expected = Entries(json).SelectMany(entry => new[] { Return(entry.GetProperty("withoutCost")), Return(entry.GetProperty("withCost")) });
        using (Assert.EnterMultipleScope())
        {
            Assert.That(json.GetProperty("referenceSolver").GetString(), Is.EqualTo("lbfgsb"));
            Assert.That(rows.Select(row => row.Length), Has.Exactly(1 + 2 * 7).Items.And.All.EqualTo(rows[0].Length));
            Assert.That(rows.Skip(1).Select(row => TestFiles.Number(row[Array.IndexOf(rows[0], "totalReturn")])), Is.EqualTo(expected));
            Assert.That(Directory.GetFiles(folder["out"]).Select(Path.GetFileName), Is.EquivalentTo(new[] { "compare.csv", "report.html" }));
        }
    }

    [Test]
    public void Ruin_IsNamedInTheTableAndWarnedOf()
    {
        using var folder = new TempFolder();

        var run = Tool.Run("compare", folder.Write("squeeze.csv", StudyFiles.Daily(10, 10, 40, 40)), "--solvers", "global", "--alpha", "0", "--weight", "1");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Output, Does.Match(@"Constant 1 \(ruined\) +\| +-100\.00%").And.Match(@"Buy and hold +\| +\+300\.00%"));
            Assert.That(run.Error, Does.Match("Constant 1.*: Ruined on 2021-01-03"));
        }
    }

    [TestCase("Only the global solver", 1, "--trade-cost", "0.001")]
    [TestCase("The heuristics were left out", 2, "--tranches", "256", "--resplit-every", "256", "--from", "2019-12-01")]
    [TestCase("lowered to 0.25", 1, "--max-return", "4", "--cost", "0", "--solvers", "global")]
    [TestCase("--policy has no effect", 1, "--policy", "w1", "--solvers", "global")]
    public void WhatIsLeftOutOrChanged_IsSaid(string warning, int solvers, params string[] flags)
    {
        var json = Tool.Json(["compare", "--horizon", "2", .. flags.Contains("--from") ? flags : [.. flags, "--from", "2020-01-02"]]);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(json.GetProperty("warnings").ToString(), Does.Contain(warning));
            Assert.That(Entries(json), Has.Length.EqualTo(solvers + 5));
        }
    }

    [TestCase("has \"newton\"", "--solvers", "global,newton")]
    [TestCase("has \"\"", "--solvers", "")]
    [TestCase("not both", "--solvers", "global", "--solver", "lbfgsb")]
    [TestCase("trade-cost", "--solvers", "lbfgsb", "--trade-cost", "0.001")]
    [TestCase("gamma", "--gamma", "0")]
    [TestCase("must be ideal", "--engine", "lean")]
    [TestCase("Too little history", "--from", "2030-01-01")]
    [TestCase("--out", "--out", " ")]
    public void BadInput_IsRefused(string cause, params string[] flags) => Tool.AssertRefuses(cause, ["compare", .. flags]);

    [Test]
    public void CtrlC_WritesNothing()
    {
        using var folder = new TempFolder();
        using var output = new StringWriter();
        var terminal = new Terminal(output, TextWriter.Null) { Cancellation = new CancellationToken(canceled: true) };

        var exitCode = App.Run(["compare", "--out", folder["out"]], terminal);

        Assert.That((exitCode, output.ToString(), Directory.Exists(folder["out"])), Is.EqualTo((App.Interrupted, "", false)));
    }

    private static JsonElement[] Entries(JsonElement json) => [.. json.GetProperty("entries").EnumerateArray()];

    private static double Return(JsonElement run) => run.GetProperty("totalReturn").GetDouble();
}

using System.Text;
using DlpSmpcResearch;

namespace Cli.Tests;

public class SolveCommandTests
{
    private const string Header = "long,short,mean,variance,gamma,horizon,maxWeight\n";

    /// <summary>One step, so the best weight is mean / (2·gamma·variance·(long − short)) = 0.25, and it gains 0.025.</summary>
    private const string Row = "60,40,0.01,0.01,0.1,1,1\n";

    private TempFolder _folder;

    [SetUp]
    public void CreateFolder() => _folder = new TempFolder();

    [TearDown]
    public void DeleteFolder() => _folder.Dispose();

    [Test]
    public void Solve_ReferenceProblems_ReachesEveryBestKnownGain()
    {
        var solutions = Tool.Json("solve", TestFiles.Reference("optimum.csv")).GetProperty("solutions").EnumerateArray().ToArray();

        var rows = TestFiles.ReferenceRows("optimum.csv").ToArray();
        Assert.That(solutions.Select(s => s.GetProperty("gain").GetDouble()), Is.EqualTo(rows.Select(row => TestFiles.Number(row[7]))).Within(1e-7));
        Assert.That(solutions.Select(s => s.GetProperty("weights").GetArrayLength()), Is.EqualTo(rows.Select(row => TestFiles.Number(row[5]))));
    }

    [TestCase("global", "converged")]
    [TestCase("lbfgsb", "converged")]
    [TestCase("annealing", "completed")]
    [TestCase("evolution", "completed")]
    [TestCase("basin-hopping", "completed")]
    public void Solve_EachSolver_ReportsPlanExitAndEffort(string solver, string exit)
    {
        var solution = Tool.Json("solve", _folder.Write("p.csv", Header + "\n" + Row), "--solver", solver).GetProperty("solutions")[0];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(solution.GetProperty("weights")[0].GetDouble(), Is.EqualTo(0.25).Within(1e-9));
            Assert.That(solution.GetProperty("gain").GetDouble(), Is.EqualTo(0.025).Within(1e-12));
            Assert.That(solution.GetProperty("exit").GetString(), Is.EqualTo(exit));
            Assert.That(solution.GetProperty("evaluations").GetInt32(), Is.Positive);
            Assert.That(solution.GetProperty("line").GetInt32(), Is.EqualTo(3));
        }
    }

    [TestCase(Row)]
    [TestCase("My problems\n# a note\n\n" + Header + ",,,,,,\n# another\n" + Row)]
    [TestCase("# short,long,mean,variance,gamma,horizon,maxWeight\n40,60,0.01,0.01,0.1,1,1")]
    [TestCase("id,Max Weight,horizon,gamma,variance,mean,SHORT,long\r\na,1,1.0,0.1,1e-2,0.01,40,60")]
    [TestCase("long;short;mean;variance;gamma;horizon;maxWeight\n60,000;40;0,01;0,01;0,1;1;1")]
    [TestCase("60\t 40 \t\"0.01\"\t0.01\t0.1\t1\t1\t\r")]
    public void Solve_OtherLayout_ReadsTheSameProblem(string text) => AssertReadsRow(_folder.Write("p.csv", text));

    [Test]
    public void Solve_ByteOrderMark_IsHonoured([Values("utf-8", "utf-16", "utf-16BE")] string encoding)
    {
        File.WriteAllText(_folder["p.csv"], Header + Row, Encoding.GetEncoding(encoding));
        AssertReadsRow(_folder["p.csv"]);
    }

    [Test]
    public void Solve_UnknownHeadings_ReadsByPositionAndWarns()
    {
        var path = _folder.Write("p.csv", "VL,VS,mu,s2,gamma,H,cap\n" + Row);

        AssertReadsRow(path);
        Assert.That(Tool.Run("solve", path).Error, Does.Contain("warning").And.Contain("first seven columns"));
    }

    [TestCase("", "seven columns")]
    [TestCase("Date,Close\n2020-01-02,100\n", "seven columns")]
    [TestCase("PK\u0003\u0004\0\0", "not text")]
    [TestCase(Header, "no problem")]
    [TestCase("short,long,mu,variance,gamma,horizon,maxWeight\n" + Row, "line 1: the header lacks mean")]
    [TestCase("long,long,short,mean,variance,gamma,horizon,maxWeight\n", "long twice")]
    [TestCase("60,40,0.01\n" + Row, "line 1: the table has 7 columns")]
    [TestCase("60,40,oops,0.01,0.1,1,1\n" + Row, "line 1: mean")]
    [TestCase(Header + Row + "60,40,0.01,0.01,0.1,1\n", "line 3: the table has 7 columns, but this row has 6")]
    [TestCase(Header + "1,060,40,0.01,0.01,1,1,1\n", "line 2: the table has 7 columns, but this row has 8")]
    [TestCase(Header + "60,40,NaN,0.01,0.1,1,1\n", "line 2: mean")]
    [TestCase(Header + "#N/A,40,0.01,0.01,0.1,1,1\n" + Row, "line 2: long")]
    [TestCase(Header + "60,40,,0.01,0.1,1,1\n", "line 2: mean")]
    [TestCase(Header + "-1,40,0.01,0.01,0.1,1,1\n", "line 2: The long sleeve")]
    [TestCase(Header + "60,40,0.01,-0.01,0.1,1,1\n", "line 2: A forecast's variance")]
    [TestCase(Header + "60,40,0.01,0.01,0,1,1\n", "line 2: gamma")]
    [TestCase(Header + "60,40,0.01,0.01,0.1,2.5,1\n", "line 2: horizon")]
    [TestCase(Header + "60,40,0.01,0.01,0.1,1001,1\n", "line 2: horizon")]
    [TestCase(Header + "60,40,0.01,0.01,0.1,1,1.5\n", "line 2: maxWeight")]
    [TestCase(Header + "\"1,060\",40,0.01,0.01,0.1,1,1\n", "line 2: \"0.01\" has")]
    [TestCase("1,060;40;1e-2;1e-2;1;1;1\n", "line 1: \"1,060\" could have")]
    [TestCase(Header + "60,40,0.01,0.01,0.1,1,1,\"note\n" + Row, "line 2 opens a quote")]
    public void Solve_BadFile_NamesTheCause(string text, string cause) => Tool.AssertRefuses(cause, "solve", _folder.Write("p.csv", text));

    [Test]
    public void Solve_TooManySteps_IsRefused()
    {
        var rows = string.Concat(Enumerable.Repeat("60,40,0.01,0.01,0.1,1000,1\n", ProblemFile.MaxWeights / 1000 + 1));
        Tool.AssertRefuses("passes the limit", "solve", _folder.Write("p.csv", rows));
    }

    [Test]
    public void Solve_BadArguments_AreRefused()
    {
        Tool.AssertRefuses("no such file", "solve", _folder["none.csv"]);
        Tool.AssertRefuses("folder", "solve", _folder.Root);
        Tool.AssertRefuses("basin-hopping", "solve", _folder.Write("p.csv", Row), "--solver", "newton");
    }

    [Test]
    public void Solve_Overflow_IsCountedAndShown()
    {
        var path = _folder.Write("p.csv", Row + "60,40,5,0,0.1,1000,1\n");

        var run = Tool.Run("solve", path);

        Assert.That(run.Error, Does.Contain("1 of 2 solves failed, the first on line 2"));
        Assert.That(run.Output, Does.Contain("0.025").And.Contain("converged"));
        Assert.That(Tool.Json("solve", path).GetProperty("failures").GetInt32(), Is.EqualTo(1));
    }

    private static void AssertReadsRow(string path)
    {
        var gains = Tool.Json("solve", path).GetProperty("solutions").EnumerateArray().Select(solution => solution.GetProperty("gain").GetDouble());
        Assert.That(gains, Is.EqualTo(new[] { 0.025 }).Within(1e-12));
    }
}

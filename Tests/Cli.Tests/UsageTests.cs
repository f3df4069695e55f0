namespace Cli.Tests;

public class UsageTests
{
    [TestCase("backtest --gama 0.2", "dlpsmpc backtest has no flag --gama. Did you mean --gamma?")]
    [TestCase("backtest --horizn=3", "Did you mean --horizon?")]
    [TestCase("backtest -json", "Did you mean --json?")]
    [TestCase("signal --resplit 20", "Did you mean --resplit-every?")]
    [TestCase("signal --zzz", "See dlpsmpc signal --help.")]
    [TestCase("bactest", "Did you mean backtest?")]
    [TestCase("data", "needs a command")]
    [TestCase("backtest --gamma", "--gamma")]
    [TestCase("tune --solver annealing --save config.json", "LEAN can't run annealing")]
    [TestCase("signal a.csv b.csv", "b.csv")]
    public void Mistake_GetsOneMessage(string line, string message)
    {
        Tool.AssertRefuses(message, line.Split(' '));
        Assert.That(Tool.Run(line.Split(' ')).Error.Trim(), Does.Not.Contain("\n"));
    }

    [Test]
    public void Help_GivesExamples([Values("", "backtest", "solve", "compare", "paper", "tune", "stress", "signal", "data", "data inspect")] string command)
    {
        var run = Tool.Run([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]);

        Assert.That(run.ExitCode, Is.Zero);
        Assert.That(run.Output.ReplaceLineEndings("\n"), Does.Contain($"Examples:\n  dlpsmpc {command}"));
    }

    [Test]
    public void FullDisk_GetsOneMessage()
    {
        using var output = new FullWriter();
        using var error = new StringWriter();

        var exitCode = DlpSmpcCli.App.Run(["signal", "--to", "2001-01-01", "--json"], new DlpSmpcCli.Terminal(output, error));

        Assert.That((exitCode, error.ToString().Trim()), Is.EqualTo((1, "error: Can't write the result or a temporary file: No space left")));
    }

    [Test]
    public void Version_IsANumber() => Assert.That(Tool.Run("--version").Output, Does.Match(@"^\d+\.\d+\.\d+"));

    [Test]
    public void PipedOutput_HasNoEscapesAndNoProgressBar()
    {
        var run = Tool.Run("stress", "--from", "2019-06-01", "--start-spread", "2");

        Assert.That(run.ExitCode, Is.Zero);
        Assert.That(run.Output + run.Error, Has.None.EqualTo('\u001b').And.None.EqualTo('━'));
    }

    private sealed class FullWriter : StringWriter
    {
        public override void WriteLine(string value) => throw new IOException("No space left");
    }
}

using System.Text.Json;
using DlpSmpcCli;

namespace Cli.Tests;

/// <summary>One run of the command line, in this process.</summary>
internal sealed record Tool(int ExitCode, string Output, string Error)
{
    public static Tool Run(params string[] args)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var exitCode = App.Run(args, new Terminal(output, error));
        return new Tool(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Runs with --json, asserts success and returns the one object printed.</summary>
    public static JsonElement Json(params string[] args)
    {
        var run = Run([.. args, "--json"]);
        Assert.That(run.ExitCode, Is.Zero, run.Error);
        return JsonSerializer.Deserialize<JsonElement>(run.Output);
    }

    /// <summary>Asserts exit code 2, no result, and an error that names the cause.</summary>
    public static void AssertRefuses(string cause, params string[] args)
    {
        var run = Run(args);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.ExitCode, Is.EqualTo(2));
            Assert.That(run.Output, Is.Empty);
            Assert.That(run.Error, Does.Contain("error: ").And.Contain(cause));
        }
    }
}

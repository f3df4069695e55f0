using System.CommandLine;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that choose start dates and threads.</summary>
internal sealed class StartFlags(Command command)
{
    private readonly Flag _spread = new(command, "start-spread", "bars", "Move the start by up to this many bars either way. [default: 60]");
    private readonly Flag _step = new(command, "start-step", "bars", "Bars between starts. [default: 1]");
    private readonly Flag _threads = new(command, "threads", "count", "The most threads to use; the results don't depend on it. [default: one for each core]");

    public StressOptions Read(ParseResult parsed)
    {
        var defaults = new StressOptions();
        return defaults with
        {
            StartSpread = _spread.Integer(parsed) ?? defaults.StartSpread,
            StartStep = _step.Integer(parsed) ?? defaults.StartStep,
            Threads = _threads.Integer(parsed) ?? defaults.Threads,
        };
    }
}

using static DlpSmpc.InvalidInputException;

namespace DlpSmpcResearch;

/// <summary>How hard a run is stressed.</summary>
internal sealed record StressOptions
{
    /// <summary>Bars by which the start moves, either way.</summary>
    public int StartSpread { get; init; } = StartDates.DefaultSpread;

    /// <summary>Bars between starts.</summary>
    public int StartStep { get; init; } = 1;

    /// <summary>The number of resampled price paths.</summary>
    public int Paths { get; init; } = 200;

    /// <summary>Returns in a resampled block. By default 60, or a tenth of the period if that is less.</summary>
    public int? Block { get; init; }

    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use. It has no effect on the results.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public void Validate()
    {
        Require(StartSpread is >= 0 and <= 5000, "start-spread", "from 0 to 5000", StartSpread);
        Require(StartStep >= 1 && StartStep <= Math.Max(1, StartSpread), "start-step", "from 1 to start-spread", StartStep);
        Require(Paths is >= 0 and <= 10_000, "paths", "from 0 to 10000", Paths);
        Require(Block is null or >= 1, "block", "at least 1", Block ?? 0);
        Require(Seed >= 0, "seed", "at least 0", Seed);
        Require(Threads is >= 1 and <= 4096, "threads", "from 1 to 4096", Threads);
    }
}

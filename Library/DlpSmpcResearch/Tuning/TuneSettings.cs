using static DlpSmpc.InvalidInputException;

namespace DlpSmpcResearch;

/// <summary>How a candidate's scores from several start dates become one.</summary>
internal enum AcrossStarts
{
    Worst,
    Median,
    Mean,
}

/// <summary>How candidates are scored.</summary>
internal sealed record TuneSettings
{
    /// <summary>The fewest returns on which a fold is scored.</summary>
    public const int LeastFoldBars = 10;

    /// <summary>The most steps, of one candidate over one bar, that a command takes on.</summary>
    public const double MaxWork = 1e11;

    /// <summary>The period and the account. Its controller is not used: the grid has the candidates'.</summary>
    public SimulationSettings Run { get; init; } = new();

    public TuneMeasure Measure { get; init; } = TuneMeasure.MeanVariance;

    /// <summary>The price of variance in the mean-variance criterion. It is the same for all candidates, whatever their γ.</summary>
    public double RiskWeight { get; init; } = 1;

    /// <summary>The consecutive parts of the training period. Each opens a new book.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>The number of start dates from which each fold is run.</summary>
    public int Starts { get; init; } = 1;

    /// <summary>Bars from one start date to the next.</summary>
    public int StartStep { get; init; } = 5;

    public AcrossStarts AcrossStarts { get; init; } = AcrossStarts.Worst;

    /// <summary>The parts of the training period that the probability of overfitting recombines (S).</summary>
    public int Blocks { get; init; } = 10;

    /// <summary>It has no effect on the answer.</summary>
    public int Threads { get; init; } = Math.Min(Environment.ProcessorCount, 1024);

    /// <summary>Whether every candidate runs through its own controller, even where vector instructions would do.</summary>
    public bool ScalarOnly { get; init; }

    /// <summary>The fewest returns that a training period may have.</summary>
    public int LeastBars => Folds * (LeastFoldBars + (Starts - 1) * StartStep);

    public void Validate()
    {
        Run.Validate();
        Require(RiskWeight is >= 0 and <= 1e6, "risk-weight", "from 0 to 1e6", RiskWeight);
        Require(Folds is >= 1 and <= 100, "folds", "from 1 to 100", Folds);
        Require(Starts is >= 1 and <= 128, "starts", "from 1 to 128", Starts);
        Require(StartStep is >= 1 and <= 100_000, "start-step", "from 1 to 100000", StartStep);
        Require(Blocks is >= 2 and <= 16 && Blocks % 2 == 0, "blocks", "an even number from 2 to 16", Blocks);
        Require(Threads is >= 1 and <= 1024, "threads", "from 1 to 1024", Threads);
    }

    /// <summary>The candidate-bars in one search over this many returns.</summary>
    public double Work(int candidates, int bars) => (double)candidates * Starts * (bars - Folds * (Starts - 1) * (StartStep / 2.0));

    public static void RequireFeasible(double work) =>
        Require(work <= MaxWork, "The size of the search (configurations x bars x starts)", "at most 1e11", work);
}

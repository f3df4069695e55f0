namespace DlpSmpcResearch;

/// <summary>What a comparison keeps of a run, so that the run itself can be let go.</summary>
internal sealed class ComparedRun
{
    public ComparedRun(Contender contender, Simulation run)
    {
        Account = AccountDigest.Of(contender.Name, contender.Ink, run);
        (Metrics, SolverFailures, IsRuined, Warnings) = (run.Metrics, run.SolverFailures, run.IsRuined, [.. run.Warnings()]);
        Weight = Curve.Of(run.Times, i => run.Path[i].Weight);
        LongSleeve = Curve.Of(run.Times, i => run.Path[i].Book.LongSleeve);
        ShortSleeve = Curve.Of(run.Times, i => run.Path[i].Book.ShortSleeve);
        Weights = new double[contender.Solver is null ? 0 : run.Path.Length - 1];
        for (var i = 0; i < Weights.Length; i++)
        {
            Weights[i] = run.Path[i].Weight;
        }

        YearlyTurnover = run.Mean(point => point.Turnover) * run.BarsPerYear;
    }

    public AccountDigest Account { get; }

    public Metrics Metrics { get; }

    public int SolverFailures { get; }

    public bool IsRuined { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The notional traded in a year, in multiples of equity.</summary>
    public double YearlyTurnover { get; }

    public Curve Weight { get; }

    public Curve LongSleeve { get; }

    public Curve ShortSleeve { get; }

    /// <summary>The weight held over each bar, if a solver chose it.</summary>
    public double[] Weights { get; }
}

/// <summary>The size of the gap between two solvers' weights. Each follows its own book, so an early gap can widen later ones.</summary>
internal sealed record WeightDeviation(double Mean, double Max, Curve Gaps)
{
    /// <summary>Over the bars that both runs lived through.</summary>
    public static WeightDeviation Between(ComparedRun run, ComparedRun reference, ReadOnlySpan<DateTime> times)
    {
        double Gap(int bar) => run.Weights[bar] - reference.Weights[bar];
        var bars = Math.Min(run.Weights.Length, reference.Weights.Length);
        var sizes = Enumerable.Range(0, bars).Select(bar => Math.Abs(Gap(bar)));
        return new WeightDeviation(sizes.Average(), sizes.Max(), Curve.Of(times[..bars], Gap));
    }
}

/// <summary>One contender's results.</summary>
/// <param name="Contender">Who ran.</param>
/// <param name="WithoutCost">Its run with neither the paper's cost nor a fee.</param>
/// <param name="WithCost">Its run at the comparison's costs.</param>
/// <param name="Deviation">For a solver, its gap from the comparison's reference solver, without cost.</param>
internal sealed record ComparisonEntry(Contender Contender, ComparedRun WithoutCost, ComparedRun WithCost, WeightDeviation? Deviation)
{
    public string Name => Contender.Name;

    public ComparedRun Run(bool withCost) => withCost ? WithCost : WithoutCost;
}

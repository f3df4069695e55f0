using System.Collections.Concurrent;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Several contenders on the same closes, each with and without cost. The results don't depend on the number of threads.</summary>
/// <param name="Asset">The prices' name.</param>
/// <param name="Settings">The period and the account, and the costs of the runs with cost.</param>
/// <param name="Entries">One for each contender, in their order.</param>
internal sealed record Comparison(string Asset, SimulationSettings Settings, IReadOnlyList<ComparisonEntry> Entries)
{
    /// <summary>The paper's cost rate (ε).</summary>
    public const double PaperCost = 0.001;

    /// <summary>Runs in progress hold their whole paths, so long ones take turns: about 220 MB at a time.</summary>
    private const int MaxBarsAtOnce = 4_000_000;

    /// <summary>Roughly how much longer a heuristic takes over a bar. It only paces the progress bar.</summary>
    private const int HeuristicEffort = 100;

    public static IReadOnlyList<bool> WithoutAndWithCost { get; } = [false, true];

    public required DateTime Start { get; init; }

    public required DateTime End { get; init; }

    /// <summary>The number of returns.</summary>
    public required int Bars { get; init; }

    /// <summary>The solver from which the others' deviations are measured.</summary>
    public required string ReferenceSolver { get; init; }

    public double BarsPerYear => Entries[0].WithoutCost.Account.BarsPerYear;

    public IEnumerable<ComparisonEntry> Solvers => Entries.Where(entry => entry.Contender.Solver is not null);

    /// <summary>Runs the contenders in parallel.</summary>
    /// <param name="prices">The prices.</param>
    /// <param name="settings">The period, the account and the costs.</param>
    /// <param name="contenders">At least one is SMPC.</param>
    /// <param name="referenceSolver">The solver from which deviations are measured. If it isn't a contender, the first one is.</param>
    /// <param name="progress">Takes the fraction done, on any thread.</param>
    /// <param name="cancellation">Stops every run within a bar.</param>
    public static Comparison Run(
        PriceSeries prices,
        SimulationSettings settings,
        IReadOnlyList<Contender> contenders,
        string? referenceSolver = null,
        Action<double>? progress = null,
        CancellationToken cancellation = default)
    {
        var (first, last) = prices.Locate(settings.From, settings.To);
        SimulationSettings SettingsOf(Contender contender, bool withCost) => withCost
            ? settings with { Controller = contender.Controller with { Cost = settings.Controller.Cost } }
            : settings with { Controller = contender.Controller with { Cost = 0 }, Fee = 0 };

        // Slowest first, so that no core is left alone with a long run at the end.
        var jobs = contenders
            .SelectMany(contender => WithoutAndWithCost.Select(withCost => (Contender: contender, Settings: SettingsOf(contender, withCost))))
            .Distinct().OrderByDescending(job => Effort(job.Contender)).ToList();
        jobs.ForEach(job => job.Settings.ControllerFor(last - first).Validate());

        var runs = new ConcurrentDictionary<SimulationSettings, ComparedRun>();
        var threads = Math.Clamp(MaxBarsAtOnce / (last - first), 1, Environment.ProcessorCount);
        long done = 0, total = jobs.Sum(job => Effort(job.Contender)) * (last - first + 1L);
        Workers.ForEach(jobs, threads, job =>
        {
            void Advance(long bars) => progress?.Invoke((double)Interlocked.Add(ref done, Effort(job.Contender) * bars) / total);

            var pacer = new PacingForecaster(WeightRule.CreateForecaster(job.Settings.Controller), Advance);
            runs[job.Settings] = new ComparedRun(job.Contender, Simulator.Run(prices, job.Settings, pacer, cancellation));
            Advance(last - first + 1 - pacer.Reported);
        }, cancellation);

        var reference = contenders.Where(contender => contender.Solver is not null).OrderBy(contender => contender.Solver != referenceSolver).First();
        var entries = contenders.Select(contender =>
        {
            var free = runs[SettingsOf(contender, false)];
            var deviation = contender.Solver is null ? null : WeightDeviation.Between(free, runs[SettingsOf(reference, false)], prices.Times[first..]);
            return new ComparisonEntry(contender, free, runs[SettingsOf(contender, true)], deviation);
        });
        return new Comparison(prices.Name, settings, [.. entries])
        {
            Start = prices.Times[first],
            End = prices.Times[last],
            Bars = last - first,
            ReferenceSolver = reference.Controller.Solver,
        };
    }

    /// <summary>Each distinct warning once, after the names of the runs that gave it.</summary>
    public IEnumerable<string> Warnings() => Entries
        .SelectMany(entry => entry.WithoutCost.Warnings.Union(entry.WithCost.Warnings).Select(text => (Text: text, Who: entry.Name + (
            !entry.WithCost.Warnings.Contains(text) ? " without cost" : !entry.WithoutCost.Warnings.Contains(text) ? " with cost" : ""))))
        .GroupBy(warning => warning.Text, warning => warning.Who)
        .Select(same => $"{string.Join("; ", same)}: {same.Key}");

    private static int Effort(Contender contender) => contender.Solver is not { } solver ? 0 : Contender.IsHeuristic(solver) ? HeuristicEffort : 1;

    /// <summary>A forecaster is asked once a bar, which makes it the place to count them.</summary>
    private sealed class PacingForecaster(IForecaster inner, Action<long> advance) : IForecaster
    {
        private const int Stride = 32;

        private int _bars;

        public int Reported => _bars - _bars % Stride;

        public int Window => inner.Window;

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            if (++_bars % Stride == 0)
            {
                advance(Stride);
            }

            return inner.Predict(returns, steps);
        }
    }
}

using System.Runtime.CompilerServices;

namespace DlpSmpcResearch;

/// <summary>Scores every candidate of a grid on one training period.</summary>
/// <remarks>A candidate's figures come from one thread and never depend on its batch, so the number of threads can't change them.</remarks>
internal sealed class GridSearch
{
    /// <summary>Bars between reports of progress.</summary>
    private const int Stride = 16;

    private readonly TuneSettings _settings;
    private long _solves, _failures;

    private GridSearch(TuneGrid grid, TuneSettings settings, int first, int last, double barsPerYear)
    {
        (Grid, _settings) = (grid, settings);
        Criterion = new TuneCriterion(settings.Measure, settings.RiskWeight, barsPerYear);
        FoldEdges = Cut(first, last, settings.Folds);
        Scores = new double[grid.Count];
        Blocks = new BlockSums(grid.Count, Cut(first, last, settings.Blocks));
    }

    public TuneGrid Grid { get; }

    public TuneCriterion Criterion { get; }

    /// <summary>The closes at which the folds open, and then the last close. One fold ends where the next opens.</summary>
    public int[] FoldEdges { get; }

    /// <summary>Each candidate's score, or −∞ if any of its runs was ruined.</summary>
    public double[] Scores { get; }

    /// <summary>Each candidate's returns from the first start date, with the folds laid end to end.</summary>
    public BlockSums Blocks { get; }

    public long Solves => _solves;

    public long SolverFailures => _failures;

    public static bool UsesVectors(TuneGrid grid, TuneSettings settings) => !settings.ScalarOnly && !VectorBatch.Obstacles(grid).Any();

    /// <summary>Searches between two closes. No later price is read. <paramref name="advance"/> is told of candidate-bars done, from any thread.</summary>
    public static GridSearch Run(
        PriceSeries prices, TuneGrid grid, TuneSettings settings, int first, int last,
        Action<long>? advance = null, CancellationToken cancellation = default)
    {
        var search = new GridSearch(grid, settings, first, last, settings.Run.BarsPerYear ?? TradingCalendar.BarsPerYear(prices.Times));
        var returns = new TrainingReturns(prices, first, last, grid.History(grid.Count - 1));
        if (UsesVectors(grid, settings))
        {
            Workers.ForEach(
                VectorBatch.Divide(grid), settings.Threads, group => Score(new VectorBatch(returns, grid, settings.Run, group)), cancellation);
        }
        else
        {
            var groups = ControllerBatch.Divide(grid, settings.Threads);
            Workers.ForEach(
                groups, settings.Threads, group => Score(new ControllerBatch(prices, returns, grid, settings.Run, group, cancellation)), cancellation);
        }

        return search;

        void Score(CandidateBatch batch) => search.Score(batch, advance, cancellation);
    }

    /// <summary>The edges of consecutive parts whose lengths differ by at most one bar.</summary>
    private static int[] Cut(int first, int last, int parts) =>
        [.. Enumerable.Range(0, parts + 1).Select(part => first + (int)((long)(last - first) * part / parts))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(CandidateBatch batch, Action<long>? advance, CancellationToken cancellation)
    {
        var candidates = batch.Candidates;
        int slots = candidates.Length, starts = _settings.Starts, real = slots - candidates.AsSpan().Count(-1);
        double[] byStart = new double[slots * starts], foldSums = new double[slots], foldSquares = new double[slots];
        double[] sums = new double[slots], squares = new double[slots];
        for (var run = 0; run < starts * _settings.Folds; run++)
        {
            var (start, fold) = Math.DivRem(run, _settings.Folds);
            int opening = FoldEdges[fold] + start * _settings.StartStep, last = FoldEdges[fold + 1];
            batch.Open(opening);
            for (var bar = opening; bar < last;)
            {
                var block = Blocks.BlockOf(bar);
                for (var (end, reported) = (Math.Min(last, Blocks.Edges[block + 1]), bar); bar < end;)
                {
                    cancellation.ThrowIfCancellationRequested();
                    batch.Step(bar++, sums, squares);
                    if (bar == end || bar == reported + Stride)
                    {
                        advance?.Invoke((long)real * (bar - reported));
                        reported = bar;
                    }
                }

                for (var slot = 0; slot < slots; slot++)
                {
                    foldSums[slot] += sums[slot];
                    foldSquares[slot] += squares[slot];
                    if (start == 0 && candidates[slot] >= 0)
                    {
                        Blocks.Add(block, candidates[slot], sums[slot], squares[slot]);
                    }

                    sums[slot] = squares[slot] = 0;
                }
            }

            for (var slot = 0; slot < slots; slot++)
            {
                var score = Criterion.Score(foldSums[slot], foldSquares[slot], last - opening);
                byStart[slot * starts + start] += batch.IsRuined(slot) || !double.IsFinite(score) ? double.NegativeInfinity : score / _settings.Folds;
                foldSums[slot] = foldSquares[slot] = 0;
            }
        }

        for (var slot = 0; slot < slots; slot++)
        {
            if (candidates[slot] >= 0)
            {
                Scores[candidates[slot]] = starts == 1 ? byStart[slot] : Combine(byStart[(slot * starts)..((slot + 1) * starts)]);
            }
        }

        Interlocked.Add(ref _solves, batch.Solves);
        Interlocked.Add(ref _failures, batch.SolverFailures);
    }

    private double Combine(double[] scores)
    {
        Array.Sort(scores);
        return _settings.AcrossStarts switch
        {
            AcrossStarts.Median when double.IsFinite(scores[0]) => (scores[(scores.Length - 1) / 2] + scores[scores.Length / 2]) / 2,
            AcrossStarts.Mean => scores.Average(),
            _ => scores[0],
        };
    }
}

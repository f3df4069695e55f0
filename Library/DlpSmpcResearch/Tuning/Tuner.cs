using System.Diagnostics;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Searches a grid, and the constant weight beside it, and tries the winners on prices that the search didn't see.</summary>
/// <param name="prices">The prices.</param>
/// <param name="settings">The period, the account and the scoring.</param>
/// <param name="progress">Told the fraction done, from any thread.</param>
/// <param name="cancellation">Stops the work at the next bar.</param>
internal sealed class Tuner(PriceSeries prices, TuneSettings settings, Action<double>? progress = null, CancellationToken cancellation = default)
{
    public const int MaxSteps = 1000;

    private readonly TuneSettings _settings = settings with
    {
        Run = settings.Run with { BarsPerYear = settings.Run.BarsPerYear ?? TradingCalendar.BarsPerYear(prices.Times) },
    };

    /// <summary>Trains on the settings' period. By default the held-out period opens at its last close and runs to the end of the prices.</summary>
    /// <param name="grid">The candidates.</param>
    /// <param name="baseline">The constant weights to set beside them, if any.</param>
    /// <param name="testFrom">The held-out period's opening, no earlier than the last training close.</param>
    /// <param name="testTo">Its end.</param>
    public TuneResult HoldOut(TuneGrid grid, TuneGrid? baseline = null, DateTime? testFrom = null, DateTime? testTo = null)
    {
        var (first, last) = Period();
        RequireRoom(last - first, "the training period has");
        var trainingEnd = prices.Times[last];
        if (testFrom < trainingEnd || testTo <= trainingEnd || testFrom > testTo)
        {
            throw new InvalidInputException(
                $"The held-out period (test-from to test-to) must run forward from the end of training, {Stamp.Format(trainingEnd)}, or later.");
        }

        SimulationSettings? test = null;
        if (last < prices.Count - 1 || testFrom is not null || testTo is not null)
        {
            test = _settings.Run with { From = testFrom ?? trainingEnd, To = testTo };
            prices.Locate(test.From, test.To);
        }

        RequireWindow(grid, last);
        return TuneBoth(grid, baseline, last - first, searches: 1, Tune, test);

        TunedPolicy Tune(TuneGrid candidates, Action<long>? meter)
        {
            var (search, winner) = Search(candidates, first, last, meter);
            var run = test is null ? null : Simulator.Run(prices, test with { Controller = candidates[winner.Candidate] }, cancellation: cancellation);
            return new TunedPolicy(search, winner, run, [], search.Solves, search.SolverFailures);
        }
    }

    /// <summary>Trains on a rolling window within the settings' period, and trades each winner over the stretch that follows its window.</summary>
    /// <param name="grid">The candidates.</param>
    /// <param name="baseline">The constant weights to set beside them, if any.</param>
    /// <param name="trainBars">The returns in each window. By default two years' worth.</param>
    /// <param name="testBars">The returns in each stretch. By default a quarter of the window.</param>
    public TuneResult WalkForward(TuneGrid grid, TuneGrid? baseline = null, int? trainBars = null, int? testBars = null)
    {
        var (first, last) = Period();
        var train = trainBars ?? (int)Math.Round(2 * (_settings.Run.BarsPerYear ?? 0));
        RequireRoom(train, "train-bars is");
        var stretch = testBars ?? train / 4;
        InvalidInputException.Require(stretch >= 1, "test-bars", "at least 1", stretch);
        if (train >= last - first)
        {
            throw new InvalidInputException(
                $"Too little history: the period has {last - first} returns, and a walk forward needs more than train-bars, which is {train}.");
        }

        var count = (last - first - train - 1) / stretch + 1;
        InvalidInputException.Require(count <= MaxSteps, "The number of walk-forward steps", "at most 1000 (raise test-bars)", count);

        // The closes at which settings are chosen. The last choice is for the future, and is never traded here.
        int[] ends = [.. Enumerable.Range(0, count).Select(step => first + train + step * stretch), last];
        var account = _settings.Run with { From = prices.Times[ends[0]], To = prices.Times[last] };
        RequireWindow(grid, ends[0]);
        return TuneBoth(grid, baseline, train, ends.Length, Walk, account);

        TunedPolicy Walk(TuneGrid candidates, Action<long>? meter)
        {
            List<TuneWinner> winners = [];
            long solves = 0, failures = 0;
            GridSearch search;
            do
            {
                (search, var winner) = Search(candidates, ends[winners.Count] - train, ends[winners.Count], meter);
                winners.Add(winner);
                (solves, failures) = (solves + search.Solves, failures + search.SolverFailures);
            }
            while (winners.Count < ends.Length);

            var run = CarriedRun.Run(prices, account, ends, [.. winners[..count].Select(winner => candidates[winner.Candidate])], cancellation);
            WalkStep[] steps = [.. winners[..count].Select((winner, i) =>
                new WalkStep(winner, prices.Times[ends[i + 1]], Return(run, ends[i], ends[i + 1])))];
            return new TunedPolicy(search, winners[^1], run, steps, solves, failures);
        }
    }

    private static double? Return(Simulation run, int from, int to) => from - run.First < run.Path.Length - 1
        ? run.Path[Math.Min(to - run.First, run.Path.Length - 1)].Equity / run.Path[from - run.First].Equity - 1
        : null;

    private (int First, int Last) Period()
    {
        _settings.Validate();
        return prices.Locate(_settings.Run.From, _settings.Run.To);
    }

    private void RequireRoom(int bars, string subject)
    {
        if (bars < _settings.LeastBars)
        {
            throw new InvalidInputException(
                $"Too little history: {_settings.Folds} fold(s) with {_settings.Starts} start(s) need {_settings.LeastBars} returns, " +
                $"but {subject} {bars}.");
        }
    }

    private void RequireWindow(TuneGrid grid, int last)
    {
        if (grid.History(0) >= last)
        {
            throw new InvalidInputException(
                $"Too little history: the shortest window needs {grid.History(0)} returns, and never fills before {Stamp.Format(prices.Times[last])}.");
        }
    }

    /// <summary>Tunes the grid and its baseline side by side, unless that is too much work. Progress follows the grid alone.</summary>
    private TuneResult TuneBoth(
        TuneGrid grid, TuneGrid? baseline, int bars, int searches, Func<TuneGrid, Action<long>?, TunedPolicy> tune, SimulationSettings? unseen)
    {
        var total = searches * _settings.Work(grid.Count, bars);
        TuneSettings.RequireFeasible(total + searches * _settings.Work(baseline?.Count ?? 0, bars));
        long done = 0;
        progress?.Invoke(0);
        TunedPolicy? main = null, constant = null;
        Action[] jobs =
        [
            () => main = tune(grid, work => progress?.Invoke(Interlocked.Add(ref done, work) / total)),
            () => constant = baseline is null ? null : tune(baseline, null),
        ];
        Workers.ForEach(jobs, _settings.Threads, job => job(), cancellation);
        var holding = new ControllerSettings { Policy = WeightPolicy.Hold };
        var hold = unseen is null ? null : Simulator.Run(prices, unseen with { Controller = holding }, cancellation: cancellation);
        return new TuneResult(prices, _settings, main ?? throw new UnreachableException(), constant, hold);
    }

    private (GridSearch Search, TuneWinner Winner) Search(TuneGrid grid, int first, int last, Action<long>? advance)
    {
        var search = GridSearch.Run(prices, grid, _settings, first, last, advance, cancellation);
        return (search, TuneWinner.Of(search, prices, _settings, cancellation));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using DlpSmpc;
using static System.Numerics.Vector;
using Mask = System.Numerics.Vector<long>;
using Reals = System.Numerics.Vector<double>;

namespace DlpSmpcResearch;

/// <summary>The vector path: <see cref="Controller"/> and <see cref="Ledger"/> for one candidate in each lane.</summary>
/// <remarks>
/// A batch is some pairs of window and γ, laid along the lanes of a few vectors, at each of a few horizons. The horizons share
/// each bar's estimates. As in <see cref="VectorSearch"/>, every lane rounds exactly as the scalar code does.
/// </remarks>
internal sealed class VectorBatch : CandidateBatch
{
    /// <summary>Enough pairs to keep the processor's pipelines full, and few enough for its first cache. A multiple of every vector's width.</summary>
    private const int MaxPairs = 40;

    private const int MaxHorizons = 7;

    /// <summary>The settings that this path implements or that SMPC ignores. Any other, unless at its default, needs the scalar path.</summary>
    private static readonly string[] Covered =
        ["gamma", "horizon", "window", "alpha", "cost", "weight", "schedule-bars", "min-return", "max-return", "relative-risk", "fit-window"];

    private readonly TrainingReturns _returns;
    private readonly SimulationSettings _account;
    private readonly ControllerSettings _shared;
    private readonly int[] _horizons;

    /// <summary>Each lane's forecaster, or null where it has the window of the lane before.</summary>
    private readonly IForecaster?[] _forecasters;
    private readonly double[] _gammas, _means, _variances;
    private readonly long[] _isReady;
    private readonly Run[] _runs;
    private readonly VectorSearch _search;

    /// <summary>Creates a batch from one of the groups that <see cref="Divide"/> gives.</summary>
    public VectorBatch(TrainingReturns returns, TuneGrid grid, SimulationSettings account, int[] candidates)
        : base(candidates)
    {
        (_returns, _account, _shared) = (returns, account, grid.Shared);
        List<int> horizons = [];
        foreach (var candidate in candidates)
        {
            if (candidate >= 0 && grid.Horizons[grid.Split(candidate).Horizon] is var horizon && !horizons.Contains(horizon))
            {
                horizons.Add(horizon);
            }
        }

        _horizons = [.. horizons];
        var lanes = candidates.Length / _horizons.Length;
        (_gammas, _means, _variances, _isReady) = (new double[lanes], new double[lanes], new double[lanes], new long[lanes]);
        _forecasters = new IForecaster[lanes];
        for (int lane = 0, lastWindow = -1; lane < lanes; lane++)
        {
            var candidate = candidates[lane] < 0 ? candidates[0] : candidates[lane];
            var (gamma, _, window) = grid.Split(candidate);
            _gammas[lane] = grid.Gammas[gamma];
            _forecasters[lane] = window == lastWindow ? null : WeightRule.CreateForecaster(grid[candidate]);
            lastWindow = window;
        }

        _runs = new Run[candidates.Length / Reals.Count];
        _search = new VectorSearch(lanes / Reals.Count, _shared.MaxWeight);
    }

    /// <summary>The names of the settings that keep a grid off this path. Ewma doesn't, because it too gives one forecast for all steps.</summary>
    public static IEnumerable<string> Obstacles(TuneGrid grid) =>
        SettingsText.Format(grid.Shared).Where(setting => setting is not { Key: "forecaster", Value: "ewma" }).Select(setting => setting.Key)
            .Except(Covered);

    /// <summary>Divides a grid into groups. Neighbouring lanes differ in γ alone where they can, so that their searches take the same course.</summary>
    public static IEnumerable<int[]> Divide(TuneGrid grid)
    {
        var allPairs = grid.Windows.Length * grid.Gammas.Length;
        for (var firstHorizon = 0; firstHorizon < grid.Horizons.Length; firstHorizon += MaxHorizons)
        {
            for (var firstPair = 0; firstPair < allPairs; firstPair += MaxPairs)
            {
                var pairs = Math.Min(MaxPairs, allPairs - firstPair);
                var lanes = (pairs + Reals.Count - 1) / Reals.Count * Reals.Count;
                var group = new int[lanes * Math.Min(MaxHorizons, grid.Horizons.Length - firstHorizon)];
                for (var slot = 0; slot < group.Length; slot++)
                {
                    var (window, gamma) = Math.DivRem(firstPair + slot % lanes, grid.Gammas.Length);
                    group[slot] = slot % lanes < pairs ? grid.Candidate(gamma, firstHorizon + slot / lanes, window) : -1;
                }

                yield return group;
            }
        }
    }

    public override void Open(int bar)
    {
        // A slot with no candidate gets no money, so it counts as ruined and poses no problem.
        var book = Book.Split(Book.OpeningValue, _shared.LongShare);
        var capital = Array.ConvertAll(Candidates, candidate => candidate < 0 ? 0 : _account.Capital);
        for (var i = 0; i < _runs.Length; i++)
        {
            _runs[i] = new Run { Long = new Reals(book.LongSleeve), Short = new Reals(book.ShortSleeve), Equity = new Reals(capital, i * Reals.Count) };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(int bar, double[] sums, double[] squares)
    {
        Estimate(bar);
        var vectors = _gammas.Length / Reals.Count;
        for (var row = 0; row < _horizons.Length; row++)
        {
            var runs = _runs.AsSpan(row * vectors, vectors);
            Pose(runs);
            SolverFailures += _search.Solve(_horizons[row]);
            Trade(runs, _returns.After(bar), sums.AsSpan(row * _gammas.Length), squares.AsSpan(row * _gammas.Length));
        }
    }

    public override bool IsRuined(int slot)
    {
        var (vector, lane) = Math.DivRem(slot, Reals.Count);
        return _runs[vector].IsAlive[lane] == 0 || _runs[vector].Equity[lane] == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Estimate(int bar)
    {
        Forecast forecast = default;
        var isReady = false;
        for (var lane = 0; lane < _forecasters.Length; lane++)
        {
            if (_forecasters[lane] is { } forecaster)
            {
                // The forecasters that reach this path fit nothing, and so never fail.
                isReady = _returns.Window(bar, forecaster.Window) is { IsEmpty: false } past && forecaster.Predict(past, new Span<Forecast>(ref forecast));
            }

            (_means[lane], _variances[lane], _isReady[lane]) = (forecast.Mean, forecast.Variance, isReady ? -1 : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pose(Span<Run> runs)
    {
        var posed = Mask.Zero;
        for (var i = 0; i < runs.Length; i++)
        {
            ref var run = ref runs[i];
            var lane = i * Reals.Count;
            var total = run.Long + run.Short;
            run.IsAlive = GreaterThan(total, Reals.Zero) & GreaterThan(run.Equity, Reals.Zero);
            var gamma = new Reals(_gammas, lane);
            gamma = _shared.RelativeRisk ? Min(gamma * Book.OpeningValue / total, new Reals(double.MaxValue)) : gamma;
            var isPosed = run.IsAlive & new Mask(_isReady, lane);
            _search.Pose(i, isPosed, run.Long, run.Short, new Reals(_means, lane), new Reals(_variances, lane), gamma);
            posed -= isPosed;
        }

        Solves += Sum(posed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trade(Span<Run> runs, double assetReturn, Span<double> sums, Span<double> squares)
    {
        Reals zero = Reals.Zero, one = Reals.One, fee = new(_account.Fee), cost = new(_shared.Cost), move = new(assetReturn);
        for (var i = 0; i < runs.Length; i++)
        {
            ref var run = ref runs[i];
            var weight = _search.Weight(i);
            var drag = cost * Abs(weight - run.Weight);
            run.Weight = weight;

            // A weight of at most 1 keeps the exposure within ±1. An empty book's 0/0 is masked.
            var exposure = ConditionalSelect(run.IsAlive, weight * (run.Long - run.Short) / (run.Long + run.Short), zero);
            var gap = exposure * run.Equity - run.Notional;
            var trade = gap / (one + ConditionalSelect(LessThan(gap, zero), -fee, fee) * exposure);
            var notional = run.Notional + trade;
            var equity = run.Equity - fee * Abs(trade);
            equity = MaxNative(equity + notional * move - drag * equity, zero);
            var change = ConditionalSelect(run.IsAlive, equity / run.Equity - one, zero);
            run.Notional = ConditionalSelect(GreaterThan(equity, zero), notional * (one + move), zero);
            run.Equity = equity;

            // A sleeve that falls below 0 becomes 0, and the other bears the deficit.
            var longSleeve = run.Long * (one + weight * move - drag);
            var shortSleeve = run.Short * (one - weight * move - drag);
            run.Long = MaxNative(longSleeve + MinNative(shortSleeve, zero), zero);
            run.Short = MaxNative(shortSleeve + MinNative(longSleeve, zero), zero);

            var lane = i * Reals.Count;
            (new Reals(sums[lane..]) + change).CopyTo(sums[lane..]);
            (new Reals(squares[lane..]) + change * change).CopyTo(squares[lane..]);
        }
    }

    /// <summary>The books and accounts of one vector of candidates.</summary>
    private struct Run
    {
        public Reals Long, Short, Weight, Equity, Notional;

        /// <summary>Whether both held money at the last close traded.</summary>
        public Mask IsAlive;
    }
}

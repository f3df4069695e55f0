#nullable enable
using System;

namespace DlpSmpc;

/// <summary>The policies: picks one book's weight at one close.</summary>
internal sealed class WeightRule
{
    private readonly ControllerSettings _settings;
    private readonly IPlanSolver _solver;
    private readonly IForecaster _forecaster;
    private readonly Forecast[] _steps;
    private readonly double[] _plan;
    private readonly double _cap;
    private bool _hasForecast, _fitFailed;

    public WeightRule(ControllerSettings settings, IForecaster? forecaster, IPlanSolver? solver)
    {
        _settings = settings;
        _solver = solver ?? CreateSolver(settings.Solver)
            ?? throw new InvalidInputException($"solver must be global or lbfgsb, but is \"{settings.Solver}\". The heuristics run in DlpSmpcResearch alone.");
        _forecaster = forecaster ?? CreateForecaster(settings);
        InvalidInputException.Require(
            _forecaster.Window is >= 1 and <= ControllerSettings.MaxWindow, "The forecaster's window", "from 1 to 100000", _forecaster.Window);
        Window = settings.Policy == WeightPolicy.Smpc ? _forecaster.Window : 0;
        _steps = new Forecast[settings.Horizon];
        _plan = new double[settings.Horizon];
        _cap = settings.MaxWeight;
    }

    /// <summary>The number of past returns that the policy needs.</summary>
    public int Window { get; }

    /// <summary>This library's solver of that name, or null.</summary>
    public static IPlanSolver? CreateSolver(string name) => name switch
    {
        "global" => new GlobalSolver(),
        "lbfgsb" => new LbfgsbSolver(),
        _ => null,
    };

    public static IForecaster CreateForecaster(ControllerSettings settings) => settings.Forecaster switch
    {
        ForecastModel.Rolling => new RollingForecaster(settings.Window),
        ForecastModel.Ewma => new EwmaForecaster(settings.Window),
        _ => new ModelForecaster(settings),
    };

    /// <summary>Makes the forecast that all tranches share at this close.</summary>
    public void Prepare(ReadOnlySpan<double> returns)
    {
        _hasForecast = Window > 0 && returns.Length == Window;
        _fitFailed = _hasForecast && !_forecaster.Predict(returns, _steps);
    }

    /// <summary>Picks the weight.</summary>
    /// <param name="bar">Closes since inception (k).</param>
    /// <param name="book">The sleeves now.</param>
    /// <param name="previousWeight">The weight held up to now.</param>
    /// <param name="held">The net notional held now, in model money.</param>
    /// <param name="result">The solver's outcome, if one ran.</param>
    public double Choose(int bar, Book book, double previousWeight, double held, out SolverResult? result)
    {
        result = null;
        switch (_settings.Policy)
        {
            case WeightPolicy.Hold:
                return 1;
            case WeightPolicy.Constant:
                return _settings.ConstantWeight;
            case not WeightPolicy.Smpc:
                return Math.Min(_cap, Schedule(_settings.Policy, Math.Min(bar, _settings.ScheduleBars), _settings.ScheduleBars));
        }

        if (!_hasForecast)
        {
            return 0;
        }

        var riskAversion = _settings.RelativeRisk
            ? Math.Min(_settings.RiskAversion * Book.OpeningValue / book.Total, double.MaxValue)
            : _settings.RiskAversion;
        var problem = new PlanProblem(book, _steps, riskAversion, _cap);
        var solved = _settings.TradeCost > 0
            ? CostAwareSearch.Solve(problem, new TradeCost(_settings.TradeCost, held, _settings.Cost, previousWeight), _plan)
            : _solver.Solve(problem, _plan);
        solved = _fitFailed ? solved with { Exit = SolverExit.FitFailed } : solved;
        var isWithinBounds = _plan[0] >= 0 && _plan[0] <= _cap;
        result = isWithinBounds || solved.Failed ? solved : solved with { Exit = SolverExit.ConstraintViolated };

        // An unfinished plan is followed only if it is known to beat doing nothing.
        return isWithinBounds && (!solved.Failed || (solved.Gain > 0 && double.IsFinite(solved.Gain))) ? _plan[0] : 0;
    }

    /// <summary>The paper's w1, w2 and w3 at bar k of n. At k = n/2, w2 has no limit and takes its midpoint.</summary>
    private static double Schedule(WeightPolicy policy, int k, int n)
    {
        var isMiddle = 2L * k == n;
        switch (policy)
        {
            case WeightPolicy.W1:
                return Math.Log(1 + (double)k / n * (Math.E - 1));
            case WeightPolicy.W2:
                return isMiddle ? 0.5 : (Math.Sin(1 / (0.02 / n * k - 0.01)) + 1) / 2;
            default:
                var f = 4.0 / n * k - 2;
                return isMiddle ? 0 : Math.Max(0, f * Math.Sin(1 / f));
        }
    }
}

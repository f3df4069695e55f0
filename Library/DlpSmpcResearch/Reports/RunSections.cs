using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The parts of a report on one run, beside a constant weight and buy-and-hold. Any page can take some or all of them.</summary>
internal sealed class RunSections
{
    /// <summary>The fee by which a run without costs is put in proportion: the paper's rate.</summary>
    private const double TypicalFee = 0.001;

    private readonly Simulation _run;
    private readonly AccountSections _accounts;

    /// <summary>Runs the baselines, in time linear in the bars.</summary>
    public RunSections(Simulation run, CancellationToken cancellation = default)
    {
        _run = run;
        var settings = run.Settings.Controller;
        var account = AccountDigest.Of(PolicyName(settings), Ink.Blue, run);
        WeightPolicy[] baselines = [WeightPolicy.Constant, WeightPolicy.Hold];
        _accounts = new AccountSections([account, .. baselines.Where(policy => policy != settings.Policy).Select(policy => Baseline(policy, cancellation))]);
    }

    /// <summary>What charts and tables call a policy.</summary>
    public static string PolicyName(ControllerSettings settings) => settings.Policy switch
    {
        WeightPolicy.Smpc => "SMPC",
        WeightPolicy.Constant => "Constant " + Figure.Number(settings.ConstantWeight, "0.####"),
        WeightPolicy.Hold => "Buy and hold",
        _ => SettingsText.Spell(settings.Policy),
    };

    /// <summary>Every setting under its flag's name.</summary>
    public static IEnumerable<(string Name, string Value)> SettingFacts(SimulationSettings settings, double barsPerYear) =>
    [
        .. SettingsText.Fields.Select(field => (field.Name, field.Write(settings.Controller))),
        ("fee", Figure.Number(settings.Fee, "R")),
        ("capital", Figure.Number(settings.Capital, "R")),
        ("bars-per-year", Figure.Number(barsPerYear, "0.###") + (settings.BarsPerYear is null ? " (inferred)" : "")),
    ];

    /// <summary>Adds the run's warnings, headline figures, equity chart and statistics to the page's current section.</summary>
    public void AddOverview(ReportPage page)
    {
        page.Warnings(_run.Warnings());
        _accounts.AddHeadline(page);
        _accounts.AddStatistics(page);
    }

    /// <summary>Adds sections on position, risk, returns, trading, the solver and the settings.</summary>
    public void AddDetails(ReportPage page)
    {
        AddPosition(page.Section("Position"));
        _accounts.AddRisk(page);
        _accounts.AddCalendar(page);
        AddTrading(page.Section("Trading"));
        AddSolver(page.Section("Solver"));
        page.Section("Settings").Facts(SettingFacts(_run.Settings, _run.BarsPerYear));
    }

    /// <summary>Another policy on the same closes at the same costs. Its path is never held: for millions of bars that would double the memory.</summary>
    private AccountDigest Baseline(WeightPolicy policy, CancellationToken cancellation)
    {
        var own = _run.Settings.Controller;
        var settings = own with { Policy = policy, ConstantWeight = Math.Min(own.ConstantWeight, own.MaxWeight) };
        var controller = Simulator.Open(_run.Prices, settings, _run.First);
        var ledger = new Ledger(_run.Path[0].Equity, _run.Settings.Fee);
        var account = new AccountDigest(PolicyName(settings), policy == WeightPolicy.Hold ? Ink.Grey : Ink.Orange, _run.Path.Length, _run.BarsPerYear);
        var closes = _run.Prices.Closes.Slice(_run.First, _run.Path.Length);
        for (var i = 0; ; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            account.Add(_run.Times[i], ledger.Equity);
            if (i == closes.Length - 1 || controller.Update(closes[i]) is not { IsRuined: false } decision)
            {
                return account;
            }

            ledger.Rebalance(decision.Exposure);
            ledger.Mark(closes[i + 1] / closes[i] - 1, decision.CostDrag);
        }
    }

    private Curve Trace(Func<PathPoint, double> valueOf) => Curve.Of(_run.Times, i => valueOf(_run.Path[i]));

    private Curve RunningTotal(Func<PathPoint, double> valueOf)
    {
        var total = 0.0;
        return Trace(point => total += valueOf(point));
    }

    private void AddPosition(ReportPage page)
    {
        var sleeves = new Chart("Sleeves", Axis.Time, Axis.Amount) { Note = "The model book, which opens at 100. The larger sleeve sets the side traded." };
        var exposure = new Chart("Exposure", Axis.Time, Axis.Percent) { Note = "The net position as a share of equity. Below 0 is short." };
        var weight = new Chart("Weight", Axis.Time, Axis.Number) { Note = "The share of each sleeve that is invested." };
        page.Chart(sleeves.Line("Long", Trace(point => point.Book.LongSleeve), Ink.Green).Line("Short", Trace(point => point.Book.ShortSleeve), Ink.Red))
            .Chart(AddMeanWeight(weight).Area("Weight", Trace(point => point.Weight), Ink.Grey))
            .Chart(exposure.Area("Exposure", Trace(point => point.Exposure)))
            .Facts(
                ("Bars long", Figure.Percent(_run.Mean(point => point.Exposure > 0 ? 1 : 0))),
                ("Bars short", Figure.Percent(_run.Mean(point => point.Exposure < 0 ? 1 : 0))),
                ("Bars out of the market", Figure.Percent(_run.Mean(point => point.Exposure == 0 ? 1 : 0))),
                ("Mean weight", Figure.Number(_run.Mean(point => point.Weight), "0.000")),
                ("Mean exposure", Figure.SignedPercent(_run.Mean(point => point.Exposure))),
                ("Mean size of exposure", Figure.Percent(_run.Mean(point => Math.Abs(point.Exposure)))));
    }

    /// <summary>A weight that flips between 0 and 1 draws a bar code, so a long run gets its trailing mean too.</summary>
    private Chart AddMeanWeight(Chart chart)
    {
        var window = _run.Path.Length / 40;
        if (window < 10)
        {
            return chart;
        }

        var trailing = new RollingMoments(window);
        return chart.Line($"Mean of the last {Figure.Count(window, "bar")}", Trace(point =>
        {
            trailing.Add(point.Weight);
            return trailing.IsFull ? trailing.Mean : double.NaN;
        }), Ink.Purple);
    }

    private void AddTrading(ReportPage page)
    {
        var bars = _run.Path.Length - 1;
        var yearlyTurnover = _run.Mean(point => point.Turnover) * _run.BarsPerYear;
        var cost = _run.Mean(point => point.CostPaid) * bars;
        page.Tiles(
            new Tile("Turnover a year", Figure.Number(yearlyTurnover, "#,0.0'×'"), "notional over equity"),
            new Tile("Closes with a trade", Figure.Percent(_run.Mean(point => point.Turnover > 1e-12 ? 1 : 0)), $"of {Figure.Count(bars)}"),
            new Tile("Cost paid", Figure.Money(cost), $"{Figure.Percent(cost / _run.Path[0].Equity)} of the opening equity"));
        if (cost == 0 && yearlyTurnover > 0)
        {
            page.Text($"This run paid nothing to trade. A fee of 0.1% would take about {Figure.Percent(TypicalFee * yearlyTurnover)} of equity a year.");
        }

        var turnover = new Chart("Turnover so far", Axis.Time, Axis.Number) { Note = "In multiples of equity." };
        page.Chart(turnover.Area("Turnover", RunningTotal(point => point.Turnover), Ink.Teal));
        if (cost > 0)
        {
            var paid = new Chart("Cost so far", Axis.Time, Axis.Amount) { Note = "Fees and the paper's cost, in the account's money." };
            page.Chart(paid.Area("Cost", RunningTotal(point => point.CostPaid), Ink.Red));
        }
    }

    private void AddSolver(ReportPage page)
    {
        if (_run.Settings.Controller.Policy != WeightPolicy.Smpc)
        {
            page.Text("This policy needs no solver.");
            return;
        }

        page.Facts(
        [
            ("Solver", _run.Settings.Controller.Solver),
            ("Failed solves", Figure.Count(_run.SolverFailures)),
            .. _run.SolverExits.OrderBy(exit => exit.Key).Select(exit => ($"Exit: {SettingsText.Spell(exit.Key)}", Figure.Count(exit.Value))),
            ("Closes waiting for history", Figure.Count(_run.IdleBars)),
            ("Sleeve fell below 0", Figure.Count(_run.BrokenBounds.Count)),
        ]);
    }
}

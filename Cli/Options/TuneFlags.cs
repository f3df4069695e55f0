using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that say what tune searches, how it scores, and what it holds out.</summary>
internal sealed class TuneFlags
{
    private readonly RunFlags _run;
    private readonly Flag _gamma, _horizon, _window, _weight, _criterion, _riskWeight, _folds, _starts, _startStep, _acrossStarts, _blocks;
    private readonly Flag _testFrom, _testTo, _trainBars, _testBars, _threads;

    private readonly Option<bool> _walkForward = new("--walk-forward")
    {
        Description = "Re-tune on a rolling window between --from and --to, carry the book along, and report out of sample.",
    };

    private readonly Option<bool> _scalar = new("--scalar") { Description = "Use no vector instructions. It is slower and gives the same answer." };

    public TuneFlags(Command command)
    {
        _gamma = new Flag(command, "gamma", "range",
            $"Risk aversions to try: values and FIRST:LAST:STEP, comma separated. [default: {TuneGrid.PaperGammas}]");
        _horizon = new Flag(command, "horizon", "range", $"Horizons to try. [default: {TuneGrid.PaperHorizons}]");
        _window = new Flag(command, "window", "range", $"Estimation windows to try. [default: {TuneGrid.PaperWindows}]");
        _weight = new Flag(command, "weight", "range", $"Constant weights to try. [default: {TuneGrid.DefaultWeights}]");
        _run = new RunFlags(command, "gamma", "horizon", "window", "weight", "schedule-bars");
        Shared("--from").Description = "The first close of training; earlier ones fill the estimation window. [default: the first]";
        Shared("--to").Description = "The last close of training; later ones are held out. [default: the last]";
        Shared("--policy").Description = "What to tune: smpc, with the constant weight beside it, or constant alone. [default: smpc]";
        Shared("--preset").Hidden = true;
        _criterion = new Flag(command, "criterion", "name", "mean-variance or sharpe. [default: mean-variance]");
        _riskWeight = new Flag(command, "risk-weight", "value", "The criterion's price of variance, the same for all candidates. [default: 1]");
        _folds = new Flag(command, "folds", "count", "Consecutive parts of the training period, each with a new book. [default: 5]");
        _starts = new Flag(command, "starts", "count", "Start dates from which each fold is run. [default: 1]");
        _startStep = new Flag(command, "start-step", "bars", "Bars from one start date to the next. [default: 5]");
        _acrossStarts = new Flag(command, "across-starts", "name", "Which of the start dates' scores counts: worst, median or mean. [default: worst]");
        _blocks = new Flag(command, "blocks", "count", "Blocks for the probability of overfitting: even, at most 16. [default: 10]");
        _testFrom = new Flag(command, "test-from", "date", "The held-out period's opening close. [default: the last of training]");
        _testTo = new Flag(command, "test-to", "date", "The held-out period's last close. [default: the last]");
        command.Add(_walkForward);
        _trainBars = new Flag(command, "train-bars", "bars", "The walk's training window. [default: two years]");
        _testBars = new Flag(command, "test-bars", "bars", "Bars from one re-tuning to the next. [default: a quarter of the window]");
        _threads = new Flag(command, "threads", "count", "The answer is the same for any. [default: all cores]");
        command.Add(_scalar);

        Option Shared(string name) => command.Options.Single(option => option.Name == name);
    }

    /// <summary>Reads and checks everything. The function returned runs the search that the flags describe.</summary>
    public (TuneSettings Settings, TuneGrid Grid, Func<Tuner, TuneResult> Run) Read(ParseResult parsed)
    {
        var defaults = new TuneSettings();
        var settings = new TuneSettings
        {
            Run = _run.Read(parsed),
            Measure = _criterion.Choice<TuneMeasure>(parsed) ?? defaults.Measure,
            RiskWeight = _riskWeight.Number(parsed) ?? defaults.RiskWeight,
            Folds = _folds.Integer(parsed) ?? defaults.Folds,
            Starts = _starts.Integer(parsed) ?? defaults.Starts,
            StartStep = _startStep.Integer(parsed) ?? defaults.StartStep,
            AcrossStarts = _acrossStarts.Choice<AcrossStarts>(parsed) ?? defaults.AcrossStarts,
            Blocks = _blocks.Integer(parsed) ?? defaults.Blocks,
            Threads = _threads.Integer(parsed) ?? defaults.Threads,
            ScalarOnly = parsed.GetValue(_scalar),
        };
        settings.Validate();

        var shared = settings.Run.Controller;
        if (shared.Policy is not (WeightPolicy.Smpc or WeightPolicy.Constant))
        {
            throw new InvalidInputException($"policy must be smpc or constant, because {SettingsText.Spell(shared.Policy)} has nothing to tune.");
        }

        var (isWalk, isConstant) = (parsed.GetValue(_walkForward), shared.Policy == WeightPolicy.Constant);
        RefuseIf(true, "here, because it sets only what tune searches", "preset");
        RefuseIf(isConstant, "with --policy constant", "gamma", "horizon", "window");
        RefuseIf(!TuneGrid.UsesWindow(shared), "with --forecaster ar-garch", "window");
        RefuseIf(isWalk, "with --walk-forward", "test-from", "test-to");
        RefuseIf(!isWalk, "without --walk-forward", "train-bars", "test-bars");
        RefuseIf(settings.Starts == 1, "unless --starts is above 1", "start-step", "across-starts");
        RefuseIf(settings.Measure == TuneMeasure.Sharpe, "with --criterion sharpe", "risk-weight");

        var weights = TuneGrid.Constant(shared, _weight.Text(parsed));
        var grid = isConstant ? weights : TuneGrid.Smpc(shared, _gamma.Text(parsed), _horizon.Text(parsed), _window.Text(parsed));
        var baseline = isConstant ? null : weights;
        var (trainBars, testBars) = (_trainBars.Integer(parsed), _testBars.Integer(parsed));
        var (testFrom, testTo) = (_testFrom.Time(parsed), _testTo.Time(parsed, endOfDay: true));
        return (settings, grid,
            tuner => isWalk ? tuner.WalkForward(grid, baseline, trainBars, testBars) : tuner.HoldOut(grid, baseline, testFrom, testTo));

        void RefuseIf(bool isUseless, string when, params string[] names)
        {
            if (isUseless && Array.Find(names, name => Flag.IsGiven(parsed, name)) is { } given)
            {
                throw new InvalidInputException($"--{given} has no effect {when}.");
            }
        }
    }
}

using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that describe a run: its period, its controller and its account.</summary>
internal sealed class RunFlags
{
    private readonly Dictionary<string, Func<ParseResult, string?>> _controller = [];
    private readonly Flag _from, _to, _fee, _capital, _barsPerYear;

    /// <summary>Adds the flags, but for the controller settings in <paramref name="except"/>.</summary>
    public RunFlags(Command command, params string[] except)
    {
        _from = new Flag(command, "from", "date", "The close at which the book opens; earlier ones fill the estimation window. [default: the first]");
        _to = new Flag(command, "to", "date", "The last close. [default: the last]");
        _controller["preset"] = new Flag(command, "preset", "name", "The paper's settings for BTC-USD, ETH-USD, TSLA or AAPL.").Text;
        foreach (var field in SettingsText.Fields.Where(field => !except.Contains(field.Name)))
        {
            if (field.IsSwitch)
            {
                var option = new Option<bool>("--" + field.Name) { Description = field.Help };
                command.Add(option);
                _controller[field.Name] = parsed => parsed.GetValue(option) ? "true" : null;
            }
            else
            {
                _controller[field.Name] = new Flag(command, field.Name, "value", $"{field.Help} [default: {field.Write(new ControllerSettings())}]").Text;
            }
        }

        _fee = new Flag(command, "fee", "rate", "The rate on net notional traded. [default: 0]");
        _capital = new Flag(command, "capital", "amount", "The account's opening equity. [default: 100000]");
        _barsPerYear = new Flag(command, "bars-per-year", "count", "For annualising. [default: inferred from the dates]");
    }

    public SimulationSettings Read(ParseResult parsed)
    {
        var defaults = new SimulationSettings();
        var settings = new SimulationSettings
        {
            Controller = SettingsText.Parse(name => _controller.GetValueOrDefault(name)?.Invoke(parsed)),
            From = _from.Time(parsed),
            To = _to.Time(parsed, endOfDay: true),
            Fee = _fee.Number(parsed) ?? defaults.Fee,
            Capital = _capital.Number(parsed) ?? defaults.Capital,
            BarsPerYear = _barsPerYear.Number(parsed),
        };

        // Refuse bad settings before any file is read.
        settings.Validate();
        settings.ControllerFor(returns: 1).Validate();
        SolverCatalog.Create(settings.Controller.Solver);
        return settings;
    }
}

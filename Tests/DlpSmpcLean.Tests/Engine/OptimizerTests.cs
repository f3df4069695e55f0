using System.Text.Json;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

[Category("Engine")]
[Platform(Exclude = "Win", Reason = "Needs a symbolic link.")]
public class OptimizerTests
{
    [Test]
    public void GridOverGammaHorizonAndWindow_FindsTheSimulatorsBest()
    {
        const string name = "QuantConnect.Optimizer.Launcher.dll";
        var optimizer = new[] { name, $"../../../Optimizer.Launcher/bin/Release/{name}" }
            .Select(path => Path.Combine(Lab.Install.Home, path)).FirstOrDefault(File.Exists);
        if (optimizer is null)
        {
            Assert.Ignore("LEAN's optimiser isn't built.");
        }

        using var lab = new Lab();
        lab.WriteData("prices/sp500.csv", File.ReadAllText(TestFiles.Sample));

        // Each backtest reads the config.json beside the launcher's path, which the link puts in the lab.
        lab.Job("", "DlpSmpcAlgorithm").WriteConfig();
        var launcher = File.CreateSymbolicLink(lab.Folder["launcher"], Path.ChangeExtension(Lab.Install.Launcher, null)).FullName;
        lab.Folder.Write("grid/config.json", $$"""
            {
              "lean-binaries-location": "{{launcher}}",
              "results-destination-folder": "{{lab.Folder["grid"]}}",
              "api-url": "file:///offline/",
              "optimizer-close-automatically": true,
              "optimization-strategy": "QuantConnect.Optimizer.Strategies.GridSearchOptimizationStrategy",
              "optimization-criterion": { "target": "Statistics.End Equity", "extremum": "max" },
              "parameters": [
                { "name": "gamma", "min": 0.1, "max": 0.5, "step": 0.4 },
                { "name": "horizon", "min": 5.0, "max": 25.0, "step": 20.0 },
                { "name": "window", "min": 10, "max": 30, "step": 20 },
                { "name": "from", "value": "2019-10-01" }
              ]
            }
            """);
        using var deadline = new CancellationTokenSource(2 * Lab.Patience);
        using var process = new ChildProcess(optimizer, lab.Folder["grid"]);
        process.Wait(deadline.Token);

        var prices = PriceFile.Read(TestFiles.Sample).Series;
        var runs = Directory.GetDirectories(lab.Folder["grid"]).Select(folder =>
        {
            var id = Path.GetFileName(folder);
            var result = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(folder, id + ".json")));
            var parameters = result.GetProperty("algorithmConfiguration").GetProperty("parameters").Deserialize<Dictionary<string, string>>();
            var settings = SettingsText.Parse(parameters.GetValueOrDefault);
            var ideal = Simulator.Run(prices, new SimulationSettings { Controller = settings, From = new DateTime(2019, 10, 1) }).Path[^1].Equity;
            return (Id: id, Settings: settings, Ideal: ideal,
                Lean: TestFiles.Number(result.GetProperty("statistics").GetProperty("End Equity").GetString()));
        }).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(runs.DistinctBy(run => run.Settings).Count(), Is.EqualTo(8));
            Assert.That(runs.Select(run => run.Lean), Is.EqualTo(runs.Select(run => run.Ideal)).Within(0.01));
            Assert.That(process.Output, Has.One.Contains("Optimization has ended").And.Contains(runs.MaxBy(run => run.Ideal).Id));
        }
    }
}

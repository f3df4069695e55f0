using DlpSmpc;

namespace DlpSmpcResearch.Tests;

public class BacktestReportTests
{
    [Test]
    public void Baselines_AreTheSimulatorsRunsAtTheSameCosts()
    {
        using var folder = new TempFolder();
        var prices = PriceFile.Sample().Series;
        var controller = new ControllerSettings { Cost = 0.002, ConstantWeight = 0.7 };
        var settings = new SimulationSettings { Controller = controller, Fee = 0.003, From = new DateTime(2017, 3, 1), Capital = 1e9 };
        var runs = new[] { WeightPolicy.Smpc, WeightPolicy.Constant, WeightPolicy.Hold }
            .Select(policy => Simulator.Run(prices, settings with { Controller = controller with { Policy = policy } })).ToList();

        BacktestReport.Write(folder["report.html"], runs[0]);

        var cells = runs.Select(run => $"<td>{Figure.Money(run.Path[^1].Equity)}</td>");
        Assert.That(File.ReadLines(folder["report.html"]), Has.One.StartsWith($"<tr><th scope=\"row\">Final equity</th>{string.Concat(cells)}</tr>"));
    }

    [Test]
    public void LongRun_GivesASmallPageWithoutCopyingThePath()
    {
        const int Bars = 400_000;
        using var folder = new TempFolder();
        var times = Enumerable.Range(0, Bars).Select(minute => new DateTime(2020, 1, 1).AddMinutes(minute));
        var prices = new PriceSeries("minutes", times, RandomWalk.Closes(seed: 1, Bars, drift: 0, volatility: 0.001));
        var run = Simulator.Run(prices, new SimulationSettings { Controller = new() { Policy = WeightPolicy.W1 } });
        var before = GC.GetAllocatedBytesForCurrentThread();

        var sections = new RunSections(run);

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        var page = new ReportPage("");
        sections.AddOverview(page);
        sections.AddDetails(page);
        page.Write(folder["report.html"]);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(allocated, Is.LessThan(40 * Bars), "One more path would take 56 bytes a bar.");
            Assert.That(new FileInfo(folder["report.html"]).Length, Is.LessThan(5_500_000));
        }
    }

    [Test]
    public void Cancelled_KeepsTheOldReport()
    {
        using var folder = new TempFolder();
        var path = folder.Write("report.html", "old");
        var run = Simulator.Run(PriceFile.Sample().Series, new SimulationSettings { From = new DateTime(2020, 1, 1) });

        Assert.Throws<OperationCanceledException>(() => BacktestReport.Write(path, run, cancellation: new CancellationToken(canceled: true)));

        Assert.That(File.ReadAllText(path), Is.EqualTo("old"));
    }
}

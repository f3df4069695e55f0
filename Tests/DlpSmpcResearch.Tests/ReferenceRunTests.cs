using DlpSmpc;

namespace DlpSmpcResearch.Tests;

/// <summary>The paper's four assets against an independent implementation.</summary>
public class ReferenceRunTests
{
    private static IEnumerable<TestCaseData> Summaries => TestFiles.ReferenceRows("summary.csv")
        .Select(row => new TestCaseData(row[0], row[1], TestFiles.Number(row[2]), row[3..].Select(TestFiles.Number).ToArray()));

    [TestCaseSource(nameof(Summaries))]
    public void Metrics_MatchReference(string asset, string policy, double cost, double[] expected)
    {
        var metrics = Run(asset, SettingsText.Preset(asset) with { Policy = SettingsText.ParseChoice<WeightPolicy>("policy", policy), Cost = cost }).Metrics;

        double[] actual = [metrics.TotalReturn, metrics.Sharpe.Value, metrics.MaxDrawdown, metrics.Sortino.Value];
        Assert.That(actual.Zip(expected, (ours, theirs) => Math.Abs(ours - theirs) / Math.Max(1, Math.Abs(theirs))), Is.All.LessThan(1e-6));
    }

    [Test]
    public void Path_MatchesReference([Values("BTC-USD", "ETH-USD", "TSLA", "AAPL")] string asset, [Values(1e3, 1e9)] double capital)
    {
        var rows = TestFiles.ReferenceRows($"path-{asset}.csv").ToArray();

        var run = Run(asset, SettingsText.Preset(asset), capital);

        var path = run.Path.ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Times.ToArray().Select(Stamp.Format), Is.EqualTo(rows.Select(row => row[0])));
            Assert.That(path.Select(point => point.Book.LongSleeve), Is.EqualTo(rows.Select(row => TestFiles.Number(row[1]))).Within(1e-6));
            Assert.That(path.Select(point => point.Book.ShortSleeve), Is.EqualTo(rows.Select(row => TestFiles.Number(row[2]))).Within(1e-6));
            Assert.That(path[..^1].Select(point => point.Weight), Is.EqualTo(rows[..^1].Select(row => TestFiles.Number(row[3]))).Within(1e-6));
            Assert.That(run.SolverFailures, Is.Zero);
        }
    }

    private static Simulation Run(string asset, ControllerSettings controller, double capital = 1e5) => Simulator.Run(
        PriceFile.Read(TestFiles.Prices($"paper/{asset}.csv")).Series,
        new SimulationSettings { Controller = controller, From = new DateTime(2019, 12, 31), To = new DateTime(2025, 12, 30), Capital = capital });
}

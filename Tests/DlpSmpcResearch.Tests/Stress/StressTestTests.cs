using System.Collections.Concurrent;
using DlpSmpc;
using static DlpSmpcResearch.Tests.StressCases;
using static TestSupport.EveryOption;

namespace DlpSmpcResearch.Tests;

public class StressTestTests
{
    private static readonly StressOptions Small = new() { StartSpread = 3, Paths = 4 };

    [TestCaseSource(typeof(StressCases), nameof(Options))]
    public void EveryVariation_EqualsItsOwnBacktest(string options)
    {
        var prices = Walk(300);

        var result = StressTest.Run(prices, new() { Controller = Parse(options), From = Day(260), Fee = 0.002 }, Small);

        Outcome[] runs = [.. result.Starts.Outcomes.Runs, .. result.Neighbours.Runs, .. result.Costs.Runs, result.Hold];
        using (Assert.EnterMultipleScope())
        {
            Assert.That(result.Starts.Outcomes.Runs.Select(run => run.Trial.First), Is.EqualTo(Enumerable.Range(257, 7)));
            Assert.That(
                runs.Select(run => run.Metrics),
                Is.EqualTo(runs.Select(run => Simulator.Run(prices, run.Trial.Settings with { From = Day(run.Trial.First) }).Metrics)));
            Assert.That(result.AtHarderFee.Trial.Settings.Fee, Is.EqualTo(0.004));
            Assert.That(result.Resampled.Count, Is.EqualTo(4));
        }
    }

    [Test]
    public void ResampledRun_IsABacktestOnThatPath()
    {
        var prices = Walk(300);
        var settings = new SimulationSettings { From = Day(50), To = Day(250) };

        var result = StressTest.Run(prices, settings, Small with { Seed = 7 });

        var path = BlockBootstrap.Resample(prices, 0, 50, 250, block: 20, new Random(7).Next());
        using (Assert.EnterMultipleScope())
        {
            Assert.That(result.Resampled.Runs[0].Metrics, Is.EqualTo(Simulator.Run(path, settings).Metrics));
            Assert.That(result.Resampled.Runs[0].Growth, Is.EqualTo(Simulator.Run(path, settings).Path.ToArray().Select(point => point.Equity / 1e5)));
            Assert.That(result.ResampledHold.Runs[0].Return, Is.EqualTo(path.Closes[250] / path.Closes[50] - 1).Within(1e-12));
        }
    }

    [Test]
    public void Results_DependOnTheSeedAndNotOnThreads()
    {
        var expected = Returns(1, 1);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Returns(7, 1), Is.EqualTo(expected));
            Assert.That(Returns(1, 2).TakeLast(20).Intersect(expected), Is.Empty);
            Assert.That(expected.TakeLast(20), Is.Unique);
        }

        static double[] Returns(int threads, int seed) =>
            [.. StressTest.Run(Walk(300), new(), new() { Paths = 20, Threads = threads, Seed = seed }).All.Runs.Select(run => run.Return)];
    }

    [TestCase("policy=smpc", 26, "gamma 0.08, horizon 26, window 16")]
    [TestCase("horizon=1 window=2", 11, "gamma 0.08")]
    [TestCase("resplit-every=240", 80, "gamma 0.08, horizon 26, window 16, resplit-every 216")]
    [TestCase("policy=constant weight=1", 2, "weight 0.9")]
    [TestCase("policy=w2", 4, "schedule-bars 98")]
    [TestCase("policy=hold resplit-every=10", 0, "")]
    public void Neighbours_SurroundTheSettingsWithinTheirRanges(string options, int count, string first)
    {
        var chosen = new SimulationSettings { Controller = Parse(options) };

        var labels = Variations.Neighbours(chosen, returns: 100).Select(near => new Trial(near, 0).Label(chosen)).ToArray();

        Assert.That((labels.Length, labels.Distinct().Count(), labels.FirstOrDefault("")), Is.EqualTo((count, count, first)));
    }

    [Test]
    public void ShortFile_SaysThatBothEdgesCutTheStarts()
    {
        var result = StressTest.Run(Walk(60), new() { From = Day(25) }, new() { Paths = 0 });

        using (Assert.EnterMultipleScope())
        {
            Assert.That(result.Starts.Outcomes.Count, Is.EqualTo(59));
            Assert.That(result.Starts.Sentence, Does.Contain("25 of 60 bars earlier").And.Contain("33 of 60 bars later"));
            Assert.That(result.Warnings().Count(warning => warning.Contains("too few to start", StringComparison.Ordinal)), Is.EqualTo(2));
        }
    }

    [Test]
    public void Progress_EndsAtOne()
    {
        ConcurrentBag<double> reports = [];

        StressTest.Run(Walk(200), new() { Controller = Parse("tranches=2 resplit-every=9") }, Small, reports.Add);

        Assert.That((reports.Count > 10, reports.Max()), Is.EqualTo((true, 1.0)));
    }

    [Test]
    public void Cancellation_StopsInTheMiddleOfARun()
    {
        using var stop = new CancellationTokenSource();
        var reports = 0;

        Assert.That(
            () => StressTest.Run(Walk(5000), new(), new() { Threads = 1 }, _ => { reports++; stop.Cancel(); }, stop.Token),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(reports, Is.EqualTo(1));
    }

    [Test]
    public void TooMuchWork_IsRefusedBeforeAnyRun() => Assert.That(
        () => StressTest.Run(Walk(5000), new() { Controller = Parse("tranches=256 resplit-every=256") }, new() { Paths = 1000 }, _ => Assert.Fail("It began.")),
        Throws.TypeOf<InvalidInputException>().With.Message.Contain("the limit is 1,000,000,000"));
}

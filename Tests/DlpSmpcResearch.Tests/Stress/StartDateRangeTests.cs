using static DlpSmpcResearch.Tests.StressCases;
using static TestSupport.EveryOption;

namespace DlpSmpcResearch.Tests;

public class StartDateRangeTests
{
    [Test]
    public void Bitcoin_GivesEveryStart() => Assert.That(
        StartDateRange.IfCheap(Simulator.Run(Bitcoin(), PaperPeriod)).Sentence,
        Is.EqualTo("Started between 2019-11-01 and 2020-02-29, 51 of 121 runs lose money; returns range from -18.6% to +131.3%, median +6.3%."));

    [Test]
    public void Sample_SaysThatTheFileCutsTheRange()
    {
        var range = StartDateRange.IfCheap(Simulator.Run(PriceFile.Sample().Series, new()));

        using (Assert.EnterMultipleScope())
        {
            Assert.That((range.Outcomes.Count, range.Starts.Distinct), Is.EqualTo((61, 43)));
            Assert.That(range.Sentence, Does.Contain("allows 0 of 60 bars earlier").And.Contain("19 share one first decision"));
        }
    }

    [Test]
    public void MoreWork_ThinsTheStartsAndKeepsTheChosenOne()
    {
        var run = Simulator.Run(Walk(1500), new() { Controller = Parse("tranches=8 resplit-every=240"), From = Day(101) });

        var range = StartDateRange.IfCheap(run);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(range.Outcomes.Count, Is.EqualTo(41));
            Assert.That(range.Outcomes.Runs[20].Metrics, Is.EqualTo(run.Metrics));
            Assert.That(range.Sentence, Does.Contain("3 bars apart"));
        }
    }

    [TestCase("policy=constant", 300)]
    [TestCase("solver=lbfgsb", 100)]
    [TestCase("forecaster=ar fit-window=30", 100)]
    [TestCase("policy=smpc", 10)]
    [TestCase("policy=smpc", 100_000)]
    [TestCase("window=100", 300)]
    [TestCase("tranches=256 resplit-every=256", 500)]
    public void CostlyOrPointless_IsNull(string options, int closes) =>
        Assert.That(StartDateRange.IfCheap(Simulator.Run(Daily(RandomWalk.Closes(1, closes, 0, 0.01)), new() { Controller = Parse(options) })), Is.Null);

    [TestCase(1.3126, "+131.3%")]
    [TestCase(-0.0042, "-0.42%")]
    [TestCase(-0.00001, "-0.001%")]
    [TestCase(0, "0%")]
    public void Percent_NeverHidesALoss(double fraction, string text) => Assert.That(Outcomes.Percent(fraction), Is.EqualTo(text));
}

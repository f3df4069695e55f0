using static DlpSmpcResearch.Tests.StressCases;
using static TestSupport.EveryOption;

namespace DlpSmpcResearch.Tests;

public class VerdictTests
{
    /// <summary>A steady rise, which the constant policy gains from whatever the test.</summary>
    private static readonly StressResult Sound = StressTest.Run(
        Daily(RandomWalk.Closes(1, 800, drift: 0.004, volatility: 0.005)),
        new() { Controller = Parse("policy=constant"), From = Day(60) },
        new() { Paths = 100 });

    private static IEnumerable<TestCaseData> Flaws =>
    [
        Flaw("one losing start", result => WithStarts(result, Change(result.Starts.Outcomes, 1, Lose)), "fragile", "the start date"),
        Flaw("a lucky start", result => WithStarts(result, Change(result.Starts.Outcomes, 61, Shrink)), "fragile", "the start date"),
        Flaw("one losing neighbour", result => result with { Neighbours = Change(result.Neighbours, 1, Lose) }, "fragile", "the exact parameters"),
        Flaw("a lucky setting", result => result with { Neighbours = Change(result.Neighbours, 4, Shrink) }, "fragile", "the exact parameters"),
        Flaw("costs", result => result with { Costs = Change(result.Costs, 3, Shrink) }, "fragile", "low costs"),
        Flaw("delay", result => result with { Delayed = Shrink(result.Delayed) }, "fragile", "trading without delay"),
        Flaw("6% losing paths", result => result with { Resampled = Change(result.Resampled, 6, Lose) }, "fragile", "the path that prices"),
        Flaw("5% losing paths", result => result with { Resampled = Change(result.Resampled, 5, Lose) }, "survived", "no promise"),
        Flaw("ruin", result => result with { Resampled = Change(result.Resampled, 1, run => run with { IsRuined = true }) }, "fragile", "the path that"),
        Flaw("few paths", result => result with { Resampled = new([.. result.Resampled.Runs.Skip(1)]) }, "inconclusive", "fewer than 100"),
        Flaw("long blocks", result => result with { Block = 100 }, "inconclusive", "fewer than 10 blocks"),
        Flaw("solver failures", result => result with { Delayed = result.Delayed with { SolverFailures = 3 } }, "inconclusive", "failed 3 time(s)"),
        Flaw("none", result => result, "survived", "no promise of future profit"),
    ];

    [TestCaseSource(nameof(Flaws))]
    public void Headline_NamesTheFlaw(Delegate spoil, string rating, string words) =>
        AssertHeadline(((Func<StressResult, StressResult>)spoil)(Sound), rating, words);

    [TestCase("policy=smpc horizon=1", 0.004, 800, 60, "idle", "never held a position")]
    [TestCase("policy=hold", -0.004, 800, 60, "losing", "makes no money (-9")]
    [TestCase("policy=constant", 0.004, 800, 5, "inconclusive", "fewer than 20 different starts")]
    [TestCase("policy=hold", 0.004, 300, 60, "inconclusive", "less than a year")]
    public void Headline_FollowsTheRun(string options, double drift, int closes, int spread, string rating, string words) => AssertHeadline(
        StressTest.Run(Daily(RandomWalk.Closes(1, closes, drift, 0.005)), new() { Controller = Parse(options) }, new() { StartSpread = spread, Paths = 100 }),
        rating,
        words);

    [Test]
    public void RuinAndDeepFalls_HaveTheirOwnSentences() => Assert.That(
        Verdict.Of(StressTest.Run(Daily(1, 1, 1, 4, 4), new() { Controller = Parse("policy=constant weight=1 alpha=0") }, new() { Paths = 0 })).Sentences,
        Has.Member("12 of all 13 runs ended in ruin.").And.Member("At worst, such a run falls 100.00% from its peak on the way."));

    private static void AssertHeadline(StressResult result, string rating, string words)
    {
        var verdict = Verdict.Of(result);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(verdict.Rating.ToString(), Is.EqualTo(rating).IgnoreCase);
            Assert.That(verdict.Sentences[0], Does.Contain(words));
        }
    }

    private static TestCaseData Flaw(string name, Func<StressResult, StressResult> spoil, string rating, string words) =>
        new TestCaseData(spoil, rating, words).SetArgDisplayNames(name);

    private static StressResult WithStarts(StressResult result, Outcomes outcomes) => result with { Starts = result.Starts with { Outcomes = outcomes } };

    private static Outcomes Change(Outcomes outcomes, int count, Func<Outcome, Outcome> change) =>
        new([.. outcomes.Runs.Select((run, i) => i < count ? change(run) : run)]);

    private static Outcome Lose(Outcome run) => run with { Metrics = run.Metrics with { TotalReturn = -1e-6 } };

    private static Outcome Shrink(Outcome run) => run with { Metrics = run.Metrics with { TotalReturn = 0.49 * Sound.Run.Metrics.TotalReturn } };
}

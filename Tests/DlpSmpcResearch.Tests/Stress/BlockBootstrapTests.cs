using static DlpSmpcResearch.Tests.StressCases;

namespace DlpSmpcResearch.Tests;

public class BlockBootstrapTests
{
    /// <summary>The return into close i is i/1000, so that a resampled return tells where it came from.</summary>
    private static readonly PriceSeries Labelled =
        Daily([.. Enumerable.Range(0, 50).Select(i => Enumerable.Range(0, i + 1).Aggregate(1.0, (close, k) => close * (1 + k / 1000.0)))]);

    [Test]
    public void Resample_KeepsTheHistoryAndTheDates()
    {
        var path = BlockBootstrap.Resample(Labelled, history: 4, first: 10, last: 40, block: 7, seed: 1);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(path.Times.ToArray(), Is.EqualTo(Labelled.Times[4..41].ToArray()));
            Assert.That(path.Closes[..7].ToArray(), Is.EqualTo(Labelled.Closes[4..11].ToArray()));
        }
    }

    [Test]
    public void Blocks_AreConsecutiveAndWrapRound()
    {
        var blocks = Enumerable.Range(0, 50).SelectMany(seed => Sources(seed).Chunk(7));

        Assert.That(blocks.SelectMany(block => block.Zip(block.Skip(1), (one, next) => next - one)).Distinct(), Is.EquivalentTo(new[] { 1, -29 }));
    }

    [Test]
    public void EveryReturnOfThePeriod_IsEquallyLikely()
    {
        var seeds = new Random(1);

        var counts = Enumerable.Range(0, 4000).SelectMany(_ => Sources(seeds.Next())).CountBy(source => source).ToDictionary();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(counts.Keys, Is.EquivalentTo(Enumerable.Range(11, 30)));
            Assert.That(counts.Values, Is.All.InRange(4000 - 250, 4000 + 250), "A count's deviation is about 56.");
        }
    }

    private static int[] Sources(int seed)
    {
        var closes = BlockBootstrap.Resample(Labelled, history: 10, first: 10, last: 40, block: 7, seed).Closes.ToArray();
        return [.. closes.Zip(closes.Skip(1), (before, after) => (int)Math.Round(1000 * (after / before - 1)))];
    }
}

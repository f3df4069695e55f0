namespace DlpSmpcResearch.Tests;

public class CurveTests
{
    [Test]
    public void Short_KeepsEveryPoint([Values(0, 1, 2, Curve.MaxPoints)] int count)
    {
        var points = Curve.Of(count, i => i, i => i % 7).Points();

        Assert.That(points.SequenceEqual(Enumerable.Range(0, count).Select(i => ((double)i, (double)(i % 7)))));
    }

    [Test]
    public void Long_KeepsEndsAndSpikesInOrder([Values(Curve.MaxPoints + 1, 100_003, 1_000_000)] int count)
    {
        var values = RandomWalk.Closes(seed: count, count, drift: 0, volatility: 1e-4);
        int[] spikes = [1, count / 3, count / 3 + 1, count / 2, count - 2];
        foreach (var (order, at) in spikes.Index())
        {
            values[at] = order % 2 == 0 ? 1000 : -1000;
        }

        var points = Curve.Of(count, i => i, i => values[i]).Points();

        var kept = points.ConvertAll(point => (int)point.X);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(kept, Has.Count.InRange(1500, 3002).And.Ordered.And.Unique);
            Assert.That(kept, Is.SupersetOf(spikes.Append(0).Append(count - 1)));
            Assert.That(points.TrueForAll(point => point.Y == values[(int)point.X]));
        }
    }

    [Test]
    public void Long_LeavesAGapOnlyWhereAStretchHasNoValue()
    {
        var points = Curve.Of(30_000, i => i, i => i < 15_000 || i % 2 == 0 ? double.PositiveInfinity : 1).Points();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(points.Where(point => point.X < 15_000).Select(point => point.Y), Is.Not.Empty.And.All.NaN);
            Assert.That(points.Where(point => point.X > 15_000).Select(point => point.Y), Is.Not.Empty.And.All.EqualTo(1));
        }
    }

    [Test]
    public void Histogram_CountsFiniteValuesInRoundBins()
    {
        var series = new Chart("", Axis.Number, Axis.Number).Histogram("", [-0.2, 0, 0.3, 19.7, double.NaN]).ToJson()["series"][0];

        Assert.That((series["x"].ToJsonString(), series["y"].ToJsonString()), Is.EqualTo(("[-0.25,0.25,19.75]", "[1,2,1]")));
    }
}

using MathNet.Numerics.Statistics;

namespace DlpSmpcResearch.Tests;

public class OverfittingTests
{
    /// <summary>
    /// Bailey and López de Prado's example: an annual Sharpe ratio of 2.5 over 1,250 days, among trials whose ratios have a variance
    /// of ½.
    /// </summary>
    [TestCase(100, -3, 10, 0.9004, 5e-5)]
    [TestCase(46, -3, 10, 0.9505, 5e-5)]
    [TestCase(88, 0, 3, 0.9505, 5e-5)]
    public void DeflatedSharpe_MatchesThePublishedExample(int trials, double skewness, double kurtosis, double expected, double rounding) => Assert.That(
        Overfitting.DeflatedSharpe(2.5 / Math.Sqrt(250), Overfitting.LuckySharpe(trials, 0.5 / 250), 1250, skewness, kurtosis), Is.EqualTo(expected)
            .Within(rounding));

    [Test]
    public void DeflatedSharpe_TakesItsMomentsFromTheReturns()
    {
        var returns = Noise(1, 1, 500)[0].Select(value => value + 20 * value * value).ToArray();

        var expected = Overfitting.DeflatedSharpe(
            returns.Mean() / returns.StandardDeviation(), 0.15, 500, returns.PopulationSkewness(), returns.PopulationKurtosis() + 3);

        Assert.That(Overfitting.DeflatedSharpe(returns, 0.15), Is.EqualTo(expected).Within(1e-12).And.InRange(0.01, 0.99));
    }

    [TestCase(7, 4)]
    [TestCase(20, 8)]
    [TestCase(33, 10)]
    public void Probability_FollowsItsDefinition(int candidates, int blocks)
    {
        // Two candidates are the same, so that ranks tie.
        var returns = Noise(blocks, candidates, 12 * blocks);
        returns[1] = returns[0];
        List<double> logits = [];
        foreach (var set in Enumerable.Range(0, 1 << blocks).Where(set => 2 * int.PopCount(set) == blocks))
        {
            var inSample = returns.Select(row => Sharpe(row.Where((_, bar) => (set >> (bar / 12) & 1) == 1))).ToArray();
            var outOfSample = returns.Select(row => Sharpe(row.Where((_, bar) => (set >> (bar / 12) & 1) == 0))).ToArray();
            var rank = outOfSample.Ranks(RankDefinition.Average)[Array.IndexOf(inSample, inSample.Max())] / (candidates + 1);
            logits.Add(Math.Log(rank / (1 - rank)));
        }

        Assert.That(Overfitting.Probability(Sums(returns, blocks), TuneCriterion.SharpePerBar, 3),
            Is.EqualTo((double)logits.Count(logit => logit <= 0) / logits.Count));
    }

    [Test]
    public void PureNoise_ShowsNoSkill()
    {
        var trials = Enumerable.Range(0, 200).Select(seed => Judge(Noise(seed, 50, 200))).ToArray();

        // The bounds are about four standard errors wide.
        using (Assert.EnterMultipleScope())
        {
            Assert.That(trials.Average(trial => trial.Probability), Is.EqualTo(0.5).Within(0.05));
            Assert.That(trials.Average(trial => trial.Deflated), Is.EqualTo(0.5).Within(0.05));
            Assert.That(trials.Count(trial => trial.Deflated > 0.95), Is.LessThanOrEqualTo(10));
            Assert.That(trials.Count(trial => trial.Undeflated > 0.95), Is.GreaterThan(160));
        }
    }

    [Test]
    public void RealSkill_IsRecognised()
    {
        var returns = Noise(5, 50, 1000);
        returns[17] = [.. returns[17].Select(value => value + 0.003)];

        var trial = Judge(returns);

        Assert.That(trial, Has.Property("Deflated").GreaterThan(0.99).And.Property("Probability").LessThan(0.01));
    }

    [Test]
    public void TuningOnPricesWithNoDrift_ShowsNoSkill()
    {
        var winners = Enumerable.Range(0, 100)
            .Select(seed => TuneCases.Daily(RandomWalk.Closes(seed, 331, -0.02 * 0.02 / 2, 0.02)))
            .Select(prices => new Tuner(prices, TuneCases.Training(30, 330)).HoldOut(TuneCases.Small()).Main.Winner)
            .ToArray();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(winners.Average(winner => winner.OverfitProbability), Is.EqualTo(0.5).Within(0.1));
            Assert.That(winners.Count(winner => winner.DeflatedSharpe > 0.95), Is.LessThanOrEqualTo(5));
        }
    }

    [Test]
    public void Search_JudgesTheReturnsOfItsFoldsLaidEndToEnd()
    {
        var (prices, grid) = (TuneCases.Daily(RandomWalk.Closes(3, 400)), TuneCases.Small());

        var tuned = new Tuner(prices, TuneCases.Training(30, 330) with { Folds = 3, Blocks = 4 }).HoldOut(grid).Main;

        var returns = Enumerable.Range(0, grid.Count).Select(candidate => new[] { 30, 130, 230 }.SelectMany(from =>
            TuneCases.Returns(Simulator.Run(prices,
                new() { Controller = grid[candidate], From = TuneCases.Day(from), To = TuneCases.Day(from + 100) }))).ToArray()).ToArray();
        var lucky = Overfitting.LuckySharpe(grid.Count, returns.Select(Sharpe).Variance());
        using (Assert.EnterMultipleScope())
        {
            Assert.That(tuned.Winner.DeflatedSharpe, Is.EqualTo(Overfitting.DeflatedSharpe(returns[tuned.Winner.Candidate], lucky)).Within(1e-12));
            Assert.That(tuned.Winner.OverfitProbability, Is.EqualTo(Overfitting.Probability(Sums(returns, 4), tuned.Search.Criterion)));
        }
    }

    private static Trial Judge(double[][] returns)
    {
        var (sums, best) = (Sums(returns, 10), returns.MaxBy(Sharpe));
        return new Trial(
            Overfitting.DeflatedSharpe(best, Overfitting.LuckySharpe(sums)).Value,
            Overfitting.DeflatedSharpe(best, 0).Value,
            Overfitting.Probability(sums, TuneCriterion.SharpePerBar).Value);
    }

    private static double Sharpe(IEnumerable<double> returns) => returns.Mean() / returns.StandardDeviation();

    private static double[][] Noise(int seed, int candidates, int bars)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, candidates).Select(_ => Enumerable.Range(0, bars).Select(_ => 0.01 * RandomWalk.Normal(random)).ToArray())];
    }

    private static BlockSums Sums(double[][] returns, int blocks)
    {
        var length = returns[0].Length / blocks;
        var sums = new BlockSums(returns.Length, [.. Enumerable.Range(0, blocks + 1).Select(block => block * length)]);
        foreach (var (candidate, row) in returns.Index())
        {
            foreach (var (bar, value) in row.Index())
            {
                sums.Add(bar / length, candidate, value, value * value);
            }
        }

        return sums;
    }

    private sealed record Trial(double Deflated, double Undeflated, double Probability);
}

using MathNet.Numerics.Statistics;

namespace DlpSmpcResearch.Tests;

public class AccountDigestTests
{
    private static readonly DateTime Start = new(2020, 12, 30);

    [Test]
    public void Calendar_GivesEachReturnToTheMonthInWhichItEnds()
    {
        var account = new AccountDigest("", Ink.Blue, 5, 365);
        foreach (var (date, equity) in new[] { ("2019-12-31", 100.0), ("2020-01-01", 90), ("2020-01-31T23:59", 110), ("2020-03-01", 55), ("2021-03-01", 66) })
        {
            account.Add(Stamp.Parse("", date), equity);
        }

        using (Assert.EnterMultipleScope())
        {
            Assert.That(account.Months.Select(month => Stamp.Format(month.Month)), Is.EqualTo(new[] { "2020-01-01", "2020-03-01", "2021-03-01" }));
            Assert.That(account.Months.Select(month => month.Return), Is.EqualTo(new[] { 0.1, -0.5, 0.2 }).Within(1e-12));
            Assert.That(account.Years, Is.EqualTo(new[] { (2020, -0.45), (2021, 0.2) }).Within(1e-12));
            Assert.That(account.AnnualReturn, Is.EqualTo(Math.Pow(0.66, 365.25 / 426) - 1).Within(1e-12));
        }
    }

    [Test]
    public void Drawdowns_RunFromTheLastPeakToTheRecovery()
    {
        var drawdowns = Digest(100, 100, 90, 75, 80, 100, 128, 64, 96).Drawdowns;

        using (Assert.EnterMultipleScope())
        {
            Assert.That(drawdowns.Deepest, Is.EqualTo(new Drawdown[] { new(Day(6), Day(7), Day(8), 0.5, false), new(Day(1), Day(3), Day(5), 0.25, true) }));
            Assert.That(drawdowns.Longest, Is.EqualTo(TimeSpan.FromDays(4)));
        }
    }

    [Test]
    public void Drawdowns_KeepTheFiveDeepest()
    {
        double[] falls = [3, 9, 1, 7, 5, 8, 2, 6];

        var deepest = Digest([100, .. falls.SelectMany(fall => new[] { 100 - fall, 100 })]).Drawdowns.Deepest;

        Assert.That(deepest.Select(spell => spell.Depth), Is.EqualTo(new[] { 0.09, 0.08, 0.07, 0.06, 0.05 }).Within(1e-12));
    }

    [Test]
    public void RollingFiguresAndTail_MatchTheirDefinitions([Values(41, 401, 1000)] int count)
    {
        var equity = RandomWalk.Closes(seed: count, count);
        var returns = equity.Zip(equity[1..], (before, after) => after / before - 1).ToArray();

        var account = Digest(equity);

        var window = account.RollingWindow;
        IEnumerable<double> Rolling(Func<double[], double> figure) =>
            Enumerable.Range(0, count).Select(i => i < window ? double.NaN : figure(returns[(i - window)..i]) * Math.Sqrt(365));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(account.RollingVolatility.Points().Select(point => point.Y), Is.EqualTo(Rolling(last => last.StandardDeviation())).Within(1e-10));
            Assert.That(
                account.RollingSharpe.Points().Select(point => point.Y),
                Is.EqualTo(Rolling(last => last.Mean() / last.StandardDeviation())).Within(1e-9));
            Assert.That(account.ExpectedShortfall, Is.EqualTo(returns.Order().Take((returns.Length + 19) / 20).Average()).Within(1e-12));
            Assert.That((account.WorstBar, account.BestBar), Is.EqualTo((returns.Min(), returns.Max())));
        }
    }

    [Test]
    public void RollingSharpe_CalmAfterAStorm_IsUndefinedRatherThanNoise([Values(1, 1.001)] double growth)
    {
        var storm = RandomWalk.Closes(seed: 1, 45, volatility: 0.5);

        var account = Digest([.. storm, .. Enumerable.Range(1, 55).Select(day => storm[^1] * Math.Pow(growth, day))]);

        Assert.That(account.RollingSharpe.Points().Skip(44 + account.RollingWindow).Select(point => point.Y), Is.Not.Empty.And.All.NaN);
    }

    [Test]
    public void Ruin_EndsTheDigest()
    {
        var account = Digest(100, 50, 0, 0, 0);

        Assert.That((account.Bars, account.End, account.Metrics.TotalReturn, account.WorstBar), Is.EqualTo((2, Day(2), -1.0, -1.0)));
    }

    [Test]
    public void AnnualReturn_ShortRun_IsUndefined() => Assert.That(Digest(100, 110).AnnualReturn, Is.Null);

    private static DateTime Day(int day) => Start.AddDays(day);

    private static AccountDigest Digest(params double[] equity)
    {
        var account = new AccountDigest("", Ink.Blue, equity.Length, 365);
        foreach (var (day, value) in equity.Index())
        {
            account.Add(Day(day), value);
        }

        return account;
    }
}

using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>LEAN's AAPL through 2014, with its seven-for-one split and four dividends: adjusted, raw, restarted and continued.</summary>
[Category("Engine")]
public class AppleTests
{
    private const string Apple = "asset=AAPL asset-type=equity preset=AAPL";
    private const string Year = Apple + " from=2014-01-02 to=2014-12-31";
    private static readonly DateTime Split = new(2014, 6, 9);

    private Outcome _adjusted;

    [OneTimeSetUp]
    public void RunUnbroken()
    {
        Lab.RequireSample("equity/usa/daily/aapl.zip", "equity/usa/minute/aapl/20140609_trade.zip");
        using var lab = new Lab();
        _adjusted = lab.Run(Year);
    }

    [Test]
    public void Adjusted_IsPinned()
    {
        _adjusted.AssertClean();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(
                (_adjusted.Path.Length, _adjusted.Results.Orders, _adjusted.Results.Statistics["End Equity"]), Is.EqualTo((252, 189, "102020.62")));
            Assert.That(_adjusted.Orders.Select(order => order.Type), Is.All.EqualTo("MarketOnOpen"));
            Assert.That(_adjusted.Path.Count(row => row.Weight is > 0.01 and < 0.99), Is.GreaterThan(10), "weights that would show a wrong return");
        }
    }

    [Test]
    public void RawUnderInteractiveBrokers_GivesTheAdjustedWeights()
    {
        using var lab = new Lab();

        var raw = lab.Run(Year + " raw-prices=true brokerage=interactive-brokers");

        raw.AssertClean();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(raw.Bars.Zip(raw.Bars.Skip(1), (bar, next) => bar.Close / next.Close).Max(), Is.GreaterThan(6), "the split is in the prices");
            Assert.That(raw.Path.Select(row => row.Weight), Is.EqualTo(_adjusted.Path.Select(row => row.Weight)).Within(1e-8));
        }
    }

    [Test]
    public void TwentyRestarts_GiveTheUnbrokenWeights_AndABacktestIgnoresTheirState()
    {
        using var lab = new Lab();

        var run = lab.Run(Year + " raw-prices=true band=0 cash=1e8", nameof(RestartingAlgorithm));

        var states = Journal.Read<StateEntry>(lab.Folder.Root);
        var unbroken = states.Select(state => _adjusted.Path.Single(row => row.Time == state.Stamp)).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(states[^1].Restarts, Is.EqualTo(20));
            Assert.That(states.Select(state => state.Stamp), Is.Unique);
            Assert.That(states, Has.Length.InRange(180, 220), "it missed some bars and saw the rest");
            Assert.That(states.Select(state => state.Stamp), Has.None.EqualTo(Split), "it was down over the split");
            Assert.That(states.Select(state => state.Weight), Is.EqualTo(unbroken.Select(row => row.Weight)).Within(1e-8));
            Assert.That(states.Select(state => state.LongSleeve), Is.EqualTo(unbroken.Select(row => row.Book.LongSleeve)).Within(1e-8));
            Assert.That(run.Orders.Select(order => order.Tag[..10]), Is.Unique.And.Not.Empty, "one order for each close at most");
            Assert.That(
                run.Orders.Select(order => Stamp.Parse("tag", order.Tag[..10])), Does.Contain(RestartingAlgorithm.DroppedByFeed), "found in history");
        }

        var saved = Directory.GetFiles(lab.Folder["storage"], "book-*", SearchOption.AllDirectories).Single();
        File.WriteAllText(saved, "spoilt");

        var continued = lab.Run(Apple + " inception=2014-01-02 from=2014-09-02 to=2014-12-31 raw-prices=true");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(continued.Path.Select(row => row.Weight), Is.EqualTo(_adjusted.Path[^85..].Select(row => row.Weight)).Within(1e-8));
            Assert.That(File.ReadAllText(saved), Is.EqualTo("spoilt"));
        }
    }

    [Test]
    public void IndicatorInAnotherAlgorithm_GivesTheSameExposure()
    {
        using var lab = new Lab();

        var run = lab.Run("", nameof(IndicatorAlgorithm));

        Assert.That(TestFiles.Number(run.Results.RuntimeStatistics["Exposure"]),
            Is.EqualTo(_adjusted.Path.Single(row => row.Time == Split).Exposure).Within(1e-12).And.Not.Zero);
    }

    [Test]
    public void DrawdownStop_StaysTrippedAcrossRestarts()
    {
        using var lab = new Lab();

        var run = lab.Run(Year + " policy=hold max-drawdown=0.05", nameof(RestartingAlgorithm));

        // AAPL fell 8% on 28 January, and ended the year 40% up.
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Bars.First(bar => bar.End.Day == 7).Held, Is.Positive);
            Assert.That(run.Bars.Where(bar => bar.End.Month > 2).Select(bar => bar.Held), Is.All.Zero);
            Assert.That(run.Log, Does.Contain("stop has tripped").And.Contain("still tripped"));
        }
    }

    [Test]
    public void BeforeClose_ContinuesTheDailyBookThroughTheSplit()
    {
        using var lab = new Lab();

        var run = lab.Run(Apple + " inception=2014-01-02 from=2014-06-05 to=2014-06-09 timing=before-close " +
            "raw-prices=true brokerage=interactive-brokers cash=1e7 band=0");

        // Each decision is the daily book's, but for the move over the last 16 minutes.
        var daily = run.Path.Select(row => _adjusted.Path.Single(other => other.Time == row.Time)).ToArray();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Path.Select(row => row.Time.Day), Is.EqualTo(new[] { 5, 6, 9 }));
            Assert.That(run.Path.Select(row => row.Book.LongSleeve), Is.EqualTo(daily.Select(row => row.Book.LongSleeve)).Within(0.3).Percent);
            Assert.That(run.Orders.Select(order => (order.Type, order.Status, order.Sent.TimeOfDay, order.Time.TimeOfDay)),
                Is.Not.Empty.And.All.EqualTo(("MarketOnClose", "Filled", new TimeSpan(19, 44, 0), new TimeSpan(20, 0, 0))));
        }
    }
}

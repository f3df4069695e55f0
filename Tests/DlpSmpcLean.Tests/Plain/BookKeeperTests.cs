using DlpSmpc;

namespace DlpSmpcLean.Tests;

public class BookKeeperTests
{
    private const int Inception = 45, Days = 100;
    private static readonly ControllerSettings Settings = new() { Window = 5, LongShare = 0.7 };

    [Test]
    public void RestartAtEveryBar_GivesTheUnbrokenBook(
        [ValueSource(typeof(EveryOption), nameof(EveryOption.Cases))] string options, [Values(0, 1, 6)] int missed)
    {
        var settings = EveryOption.Parse(options);
        var market = new ScriptedMarket(RandomWalk.Closes(missed, Days)) { Now = Inception - 1 };
        var unbroken = market.Unbroken(settings, Inception);
        market.Deploy(settings);

        for (var day = Inception + missed; day < Days; day += missed + 1)
        {
            market.Now = day - 1;
            var keeper = market.Deploy(settings);

            Assert.That(keeper.Take(market.Close(day - 1)), Is.Null, "a bar that was replayed doesn't count again");
            Assert.That(market.Deliver(keeper, day), Is.EqualTo(unbroken[day]));
        }

        Assert.That(market.Warnings, Is.Empty);
    }

    [Test]
    public void RandomRestartsAndOutagesAcrossSplits_GiveTheAdjustedBook([Range(0, 29)] int seed)
    {
        var random = new Random(seed);
        var market = new ScriptedMarket(RandomWalk.Closes(seed, Days)) { Now = Inception + random.Next(10) };
        foreach (var factor in new[] { 1 / 7.0, 0.99432, 10, 0.98761, 0.5 })
        {
            market.Actions[random.Next(Inception - 4, Days)] = factor;
        }

        var unbroken = market.Unbroken(Settings, Inception);
        var keeper = market.Deploy(Settings, Inception);
        for (var day = market.Now + 1; day < Days; day++)
        {
            switch (random.Next(5))
            {
                case 0:
                    market.Now = day;
                    keeper = market.Deploy(Settings);
                    Assert.That(keeper.Controller.Current.Weight, Is.EqualTo(unbroken[day].Weight).Within(1e-7));
                    break;
                case 1:
                    // The feed is down. History has the bar once the next arrives, and an action on record.
                    break;
                default:
                    var decision = market.Deliver(keeper, day);
                    Assert.That(decision?.Book.LongSleeve, Is.EqualTo(unbroken[day].Book.LongSleeve).Within(1e-7));
                    break;
            }
        }
    }

    [Test]
    public void ActionThatHistoryLacks_IsTakenAsAnnounced()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(1, Days)) { Now = 59, HasFactors = false, Actions = { [60] = 0.25 } };

        var decision = market.Deliver(market.Deploy(Settings, Inception), 60);

        Assert.That(decision?.Book.LongSleeve, Is.EqualTo(market.Unbroken(Settings, Inception)[60].Book.LongSleeve).Within(1e-9));
    }

    [Test]
    public void SplitThatNobodyReported_StopsTrading_AndIsRepairedByARestartWithFactors()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(1, Days)) { Now = 59, HasFactors = false, Actions = { [60] = 0.25 } };
        var keeper = market.Deploy(Settings, Inception);

        Assert.That(keeper.Take(market.Close(60)), Is.Null);
        Assert.That(() => keeper.Take(market.Close(61)), Throws.TypeOf<InvalidInputException>().With.Message.Contains("factor files"));

        (market.Now, market.HasFactors) = (61, true);
        Assert.That(market.Deploy(Settings).Controller.Current.Book.LongSleeve,
            Is.EqualTo(market.Unbroken(Settings, Inception)[61].Book.LongSleeve).Within(1e-9));
    }

    [Test]
    public void BadPrint_IsNeitherTradedNorBooked([Values(0, 0.01, 100)] double factor)
    {
        var closes = RandomWalk.Closes(2, Days);
        var market = new ScriptedMarket(closes) { Now = 59 };
        var keeper = market.Deploy(Settings, Inception);

        var atBadPrint = keeper.Take(market.Close(60) with { Price = factor * closes[60] });
        var after = keeper.Take(market.Close(61));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(atBadPrint, Is.Null);
            Assert.That(after, Is.EqualTo(new ScriptedMarket([.. closes[..60], closes[61]]).Unbroken(Settings, Inception)[60]));
            Assert.That(market.Warnings, Has.One.Contains("max-move"));
        }
    }

    [Test]
    public void RealJump_IsBookedOnceConfirmed_AcrossARestartToo([Values] bool restarts)
    {
        var market = new ScriptedMarket([.. RandomWalk.Closes(2, Days).Select((close, day) => day < 60 ? close : 2.35 * close)]) { Now = 59 };
        var keeper = market.Deploy(Settings, Inception);

        Assert.That(market.Deliver(keeper, 60), Is.Null);
        Assert.That(market.Deliver(restarts ? market.Deploy(Settings) : keeper, 61), Is.EqualTo(market.Unbroken(Settings, Inception)[61]));
    }

    [Test]
    public void TwoJumpsInARow_AreBothBooked_UnlessTheFirstWasABadPrint([Values(1.9, 100)] double first)
    {
        double[] closes = [.. RandomWalk.Closes(2, Days).Select((close, day) => close * (day < 60 ? 1 : day == 60 ? first : 4.6))];
        var market = new ScriptedMarket(closes) { Now = 59 };
        var keeper = market.Deploy(Settings, Inception);

        Decision?[] decisions = [market.Deliver(keeper, 60), market.Deliver(keeper, 61), market.Deliver(keeper, 62)];

        var expected = first < 4.6 ? market.Unbroken(Settings, Inception)[62] : new ScriptedMarket([.. closes[..60], .. closes[61..]]).Unbroken(Settings, Inception)[61];
        Assert.That(decisions, Is.EqualTo(new Decision?[] { null, null, expected }));
    }

    [Test]
    public void CatchUp_TakesAWaitingClose_OnceHistoryHasTheBarBeforeIt()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(3, Days)) { Now = 59, Lacks = day => day > 59 };
        var keeper = market.Deploy(Settings, Inception);
        Assert.That((market.Deliver(keeper, 61), keeper.CatchUp()), Is.EqualTo(((Decision?)null, false)));

        market.Lacks = day => day > 60;

        Assert.That((keeper.CatchUp(), keeper.Decided), Is.EqualTo((true, ScriptedMarket.Day(61))));
        Assert.That(keeper.Controller.Current, Is.EqualTo(market.Unbroken(Settings, Inception)[61]));
    }

    [Test]
    public void HistoryThatLags_HoldsTradingUntilItCatchesUp()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(3, Days)) { Now = 59 };
        var keeper = market.Deploy(Settings, Inception);

        // Day 60 is missed, and history runs three days behind the feed.
        market.Lacks = day => day > market.Now - 2;
        Decision?[] decisions = [market.Deliver(keeper, 61), market.Deliver(keeper, 62), market.Deliver(keeper, 63)];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(decisions, Is.EqualTo(new Decision?[] { null, null, market.Unbroken(Settings, Inception)[63] }));
            Assert.That(market.Warnings, Has.Some.Contains("missing from both"));
        }
    }

    [Test]
    public void CatchUp_TakesABarThatTheFeedDropped_Once()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(3, Days)) { Now = 59 };
        var keeper = market.Deploy(Settings, Inception);
        market.Now = 60;

        Assert.That((keeper.CatchUp(), keeper.CatchUp(), keeper.Take(market.Close(60))), Is.EqualTo((true, false, (Decision?)null)));
        Assert.That(keeper.Controller.Current, Is.EqualTo(market.Unbroken(Settings, Inception)[60]));
    }

    [Test]
    public void DayThatNeverTraded_IsPassedOverOnceHistoryHasMovedOn()
    {
        var closes = RandomWalk.Closes(3, Days);
        var market = new ScriptedMarket(closes) { Now = 59, Lacks = day => day == 60 };
        var keeper = market.Deploy(Settings, Inception);

        market.Deliver(keeper, 61);

        Assert.That(market.Deliver(keeper, 62), Is.EqualTo(new ScriptedMarket([.. closes[..60], .. closes[61..]]).Unbroken(Settings, Inception)[61]));
    }

    [TestCase("window=5", 41)]
    [TestCase("policy=hold", 46)]
    public void InceptionBeyondHistory_IsRefused_AndSavesNothing(string options, int firstDay)
    {
        var market = new ScriptedMarket(RandomWalk.Closes(4, Days)) { Now = 70, Lacks = day => day < firstDay };

        Assert.That(() => market.Deploy(EveryOption.Parse(options), Inception),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("Too little history"));
        Assert.That(market.Saved, Is.Empty);
    }

    [Test]
    public void NewBookOnShortHistory_WarnsAndWaitsForItsWindow()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(4, Days)) { Now = 2 };

        var decision = market.Deliver(market.Deploy(Settings), 3);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(decision?.Weight, Is.Zero);
            Assert.That(market.Warnings, Has.One.Contains("3 close(s)"));
        }
    }

    [Test]
    public void RestartBeyondHistory_IsRefused_AndKeepsTheState()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(4, Days)) { Now = 50 };
        market.Deploy(Settings, Inception);
        var saved = market.Saved.ToArray();
        (market.Now, market.Lacks) = (90, day => day < 60);

        Assert.That(() => market.Deploy(Settings), Throws.TypeOf<InvalidInputException>().With.Message.Contains("history is too short"));
        Assert.That(market.Saved, Is.EqualTo(saved));
    }

    [Test]
    public void Preview_IsTheDecisionAtThatClose_AndLeavesTheBookAlone()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(5, Days)) { Now = 59, Actions = { [62] = 0.25 } };
        var keeper = market.Deploy(Settings, Inception);
        var unbroken = market.Unbroken(Settings, Inception);

        for (var day = 60; day < 66; day++)
        {
            (market.Now, market.Lacks) = (day, other => other >= market.Now);
            keeper.Preview(market.Close(day) with { Price = 1.1 * market.Close(day).Price });

            Assert.That(keeper.Preview(market.Close(day))?.Book.LongSleeve, Is.EqualTo(unbroken[day].Book.LongSleeve).Within(1e-9));
        }

        Assert.That(keeper.Preview(market.Close(65) with { Price = 1e6 }), Is.Null);
    }

    [Test]
    public void OrdersMarkedAsSent_StaySoAfterARestart()
    {
        var market = new ScriptedMarket(RandomWalk.Closes(6, Days)) { Now = 59 };
        market.Deploy(Settings, Inception).MarkOrdered(ScriptedMarket.Day(59));

        var keeper = market.Deploy(Settings);

        Assert.That((keeper.HasOrdered(ScriptedMarket.Day(59)), keeper.HasOrdered(ScriptedMarket.Day(60))), Is.EqualTo((true, false)));
    }
}

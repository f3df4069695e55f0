using System.Diagnostics;
using System.Text.Json;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>LEAN's live mode, on the wall clock, with the paper brokerage and <see cref="LocalFeed"/>.</summary>
[Category("Engine")]
public class LiveTests
{
    private const string Settings = "window=3 horizon=3 gamma=0.02 alpha=0.8";

    [Test]
    public void KilledAndRestarted_KeepsTheBookAndRepeatsNoOrder()
    {
        using var lab = new Lab();

        var before = TradeUntil(lab, 5, []);
        var killed = SavedState(lab);
        var all = TradeUntil(lab, before.Length + 6, before);
        var last = SavedState(lab);

        var inception = killed.GetProperty("inception").GetDateTime();
        var exposures = Unbroken(inception, last.GetProperty("lastBar").GetDateTime(), out var controller);
        var aims = Aims(all);
        var reached = all.Select(order => (double)(order.Held * LocalFeed.Close(order.Time.AddTicks(-order.Time.Ticks % TimeSpan.TicksPerSecond))))
            .Zip(all, (value, order) => value / (value + (double)order.Cash));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(aims[before.Length].Stamp, Is.GreaterThan(killed.GetProperty("lastBar").GetDateTime().AddSeconds(1)), "bars were missed");
            Assert.That(last.GetProperty("bars").GetInt32(), Is.EqualTo(controller.Bars));
            Assert.That(last.GetProperty("tranches")[0].GetProperty("long").GetDouble(), Is.EqualTo(controller.Current.Book.LongSleeve));
            Assert.That(aims.Select(aim => aim.Target), Is.EqualTo(aims.Select(aim => exposures[aim.Stamp])));
            Assert.That(aims.Select(aim => aim.Stamp), Is.Unique.And.Ordered);
            Assert.That(all.Select(order => order.Status), Is.All.EqualTo("Filled"));

            // The position follows the target across the restart too. The margin is for a fill that comes some bars after its order.
            Assert.That(reached, Is.EqualTo(aims.Select(aim => aim.Target)).Within(0.1));
        }

        var path = StatePath(lab);
        var spoilt = File.ReadAllText(path)[..100];
        File.WriteAllText(path, spoilt);
        using var deadline = new CancellationTokenSource(Lab.Patience);
        using var refused = Start(lab, all);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(refused.Wait(deadline.Token), Is.Not.Zero);
            Assert.That(refused.Output, Has.Some.Contains("is corrupt"));
            Assert.That(File.ReadAllText(path), Is.EqualTo(spoilt));
            Assert.That(Journal.Read<OrderEntry>(lab.Folder.Root), Has.Length.EqualTo(all.Length));
        }
    }

    [Test]
    public void StateThatCantBeWritten_StopsTradingBeforeAnyOrder()
    {
        using var lab = new Lab();

        // A file stands where the state's folder must go.
        lab.Folder.Write("storage/dlpsmpc/paper", "");
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using var engine = Start(lab, []);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(engine.Wait(deadline.Token), Is.Not.Zero);
            Assert.That(engine.Output, Has.Some.Contains("couldn't save"));
            Assert.That(Journal.Read<OrderEntry>(lab.Folder.Root), Is.Empty);
        }
    }

    [Test]
    public void BasketKilledAndRestarted_KeepsEveryBookAndRepeatsNoOrder()
    {
        using var lab = new Lab();

        var before = TradeUntil(lab, 6, [], isBasket: true);
        var all = TradeUntil(lab, before.Length + 8, before, isBasket: true);

        foreach (var ticker in new[] { "BTCUSD", "ETHUSD" })
        {
            var saved = SavedState(lab, ticker);
            var inception = saved.GetProperty("inception").GetDateTime();
            var exposures = Unbroken(inception, saved.GetProperty("lastBar").GetDateTime(), out var controller);
            var aims = Aims(all.Where(order => order.Ticker == ticker));
            using (Assert.EnterMultipleScope())
            {
                Assert.That(inception, Is.LessThan(before[0].Sent));
                Assert.That((saved.GetProperty("bars").GetInt32(), saved.GetProperty("tranches")[0].GetProperty("long").GetDouble()),
                    Is.EqualTo((controller.Bars, controller.Current.Book.LongSleeve)));
                Assert.That(aims.Select(aim => aim.Target), Is.EqualTo(aims.Select(aim => exposures[aim.Stamp] / 2)).Within(1e-9));
                Assert.That(aims.Select(aim => aim.Stamp), Is.Unique.And.Ordered.And.Some.GreaterThan(before[^1].Time));
                Assert.That(all.Select(order => order.Status), Is.All.EqualTo("Filled"));
            }
        }
    }

    private static (DateTime Stamp, double Target)[] Aims(IEnumerable<OrderEntry> orders) =>
        [.. orders.Select(order => order.Tag.Split(' ')).Select(words => (Stamp.Parse("tag", words[0]), TestFiles.Number(words[2])))];

    private static Dictionary<DateTime, double> Unbroken(DateTime inception, DateTime last, out Controller controller)
    {
        controller = new Controller(EveryOption.Parse(Settings));
        var exposures = new Dictionary<DateTime, double>();
        for (var end = inception.AddTicks(-inception.Ticks % TimeSpan.TicksPerSecond).AddSeconds(-10); end <= last; end = end.AddSeconds(1))
        {
            if (end < inception)
            {
                controller.WarmUp((double)LocalFeed.Close(end));
            }
            else
            {
                exposures[end] = controller.Update((double)LocalFeed.Close(end)).Exposure;
            }
        }

        return exposures;
    }

    /// <summary>Kills the engine, with no chance to shut down, as soon as the journal has this many orders.</summary>
    private static OrderEntry[] TradeUntil(Lab lab, int orders, OrderEntry[] earlier, bool isBasket = false)
    {
        using (var engine = Start(lab, earlier, isBasket))
        {
            var clock = Stopwatch.StartNew();
            while (Journal.Read<OrderEntry>(lab.Folder.Root).Length < orders)
            {
                if (engine.HasExited || clock.Elapsed > Lab.Patience)
                {
                    Assert.Fail(string.Join('\n', engine.Output));
                }

                Thread.Sleep(50);
            }
        }

        return Journal.Read<OrderEntry>(lab.Folder.Root);
    }

    /// <summary>The paper brokerage forgets its account, so a restart is given the last balances, as the LEAN CLI gives them.</summary>
    private static ChildProcess Start(Lab lab, OrderEntry[] earlier, bool isBasket = false) => lab.Job(
        $"{(isBasket ? "assets=BTCUSD,ETHUSD" : "asset=BTCUSD")} asset-type=crypto resolution=second {Settings}",
        isBasket ? nameof(AuditedBasketAlgorithm) : nameof(AuditedAlgorithm), overrides: new()
        {
            ["live-mode"] = true,
            ["live-mode-brokerage"] = "PaperBrokerage",
            ["setup-handler"] = "BrokerageSetupHandler",
            ["result-handler"] = "LiveTradingResultHandler",
            ["data-feed-handler"] = "LiveTradingDataFeed",
            ["real-time-handler"] = "LiveTradingRealTimeHandler",
            ["transaction-handler"] = "BacktestingTransactionHandler",
            ["data-queue-handler"] = nameof(LocalFeed),
            ["history-provider"] = nameof(LocalHistory),
            ["live-cash-balance"] = earlier.Length == 0
            ? ""
            : JsonSerializer.Serialize(earlier.GroupBy(order => order.Ticker[..3], (coin, orders) => new { Currency = coin, Amount = orders.Last().Held })
                .Prepend(new { Currency = "USD", Amount = earlier[^1].Cash })),
        }).Start(Lab.Install);

    private static string StatePath(Lab lab, string ticker = "BTCUSD") =>
        Directory.GetFiles(Directory.GetDirectories(lab.Folder["storage/dlpsmpc/paper"], ticker + "*").Single(), "book-*").Single();

    private static JsonElement SavedState(Lab lab, string ticker = "BTCUSD") =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(StatePath(lab, ticker))).GetProperty("state");
}

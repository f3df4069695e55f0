using DlpSmpc;
using QuantConnect.Indicators;

namespace DlpSmpcLean.Tests;

public class IndicatorTests
{
    private static readonly DateTime Start = new(2021, 1, 1);
    private static readonly decimal[] Closes = [.. RandomWalk.Closes(5, 120).Select(close => Math.Round((decimal)close, 4))];

    [Test]
    public void Update_FollowsTheController_AndAgainAfterReset()
    {
        var indicator = new DlpSmpcIndicator(inception: Start.AddDays(30));
        for (var pass = 0; pass < 2; pass++)
        {
            var controller = new Controller(new ControllerSettings());
            foreach (var (day, close) in Closes.Index())
            {
                // A day's bar ends at the next midnight, as a crypto pair's does.
                var isReady = indicator.Update(Start.AddDays(day + 1), close);
                if (day < 30)
                {
                    controller.WarmUp((double)close);
                }

                var expected = day < 30 ? controller.Current : controller.Update((double)close);
                Assert.That(
                    (isReady, indicator.Decision, indicator.Current.Value, indicator.Weight.Current.Value, indicator.ShortSleeve.Current.Value),
                    Is.EqualTo((day >= 30, expected, (decimal)expected.Exposure, (decimal)expected.Weight, (decimal)expected.Book.ShortSleeve)));
            }

            indicator.Reset();
            Assert.That((indicator.IsReady, indicator.Samples, indicator.LongSleeve.Samples), Is.EqualTo((false, 0L, 0L)));
        }
    }

    [Test]
    public void WarmUpPeriod_IsTheFirstReadyClose()
    {
        var indicator = new DlpSmpcIndicator();

        var firstReady = Closes.Index().First(bar => indicator.Update(Start.AddDays(bar.Index), bar.Item)).Index;

        Assert.That(firstReady + 1, Is.EqualTo(indicator.WarmUpPeriod));
    }

    [Test]
    public void RepeatedTimesBadPricesAndAnnouncedSplits_ChangeNothing()
    {
        var (plain, abused) = (new DlpSmpcIndicator(), new DlpSmpcIndicator());
        var smoothed = new SimpleMovingAverage(3).Of(abused);
        foreach (var (day, close) in Closes.Index())
        {
            var time = Start.AddDays(day);
            plain.Update(time, close);
            abused.AdjustLastClose(day == 60 ? 0.25m : 1);
            abused.Update(time, 0);
            abused.Update(time, day < 60 ? close : close / 4);
            abused.Update(time, 2 * close);
        }

        using (Assert.EnterMultipleScope())
        {
            Assert.That(abused.Decision.Book, Is.EqualTo(plain.Decision.Book).And.Not.EqualTo(new Book(50, 50)));
            Assert.That(smoothed.Samples, Is.EqualTo(Closes.Length - abused.WarmUpPeriod + 1));
        }
    }
}

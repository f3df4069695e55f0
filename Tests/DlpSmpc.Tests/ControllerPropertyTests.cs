using CsCheck;

namespace DlpSmpc.Tests;

public class ControllerPropertyTests
{
    private const int Bars = 90;

    private static IEnumerable<string> Options => EveryOption.Cases;

    [Test]
    public void Options_CoverEverySetting() =>
        Assert.That(Options.SelectMany(options => SettingsText.Format(EveryOption.Parse(options)).Keys).Append("preset").Distinct(), Is.EquivalentTo(SettingsText.Names));

    [Test]
    public void Sleeves_StayNonNegativeWithinTheReturnBounds()
    {
        // Half of the returns sit on a bound, a hair inside so that rounding the prices can't carry them over.
        var places = Gen.OneOf(Gen.Const(1e-9), Gen.Const(1 - 1e-9), Gen.Double[0.01, 0.99], Gen.Double[0.01, 0.99]).Array[40];
        var cases = Gen.Select(Gen.Enum<WeightPolicy>(), Gen.Double[-0.99, -0.01], Gen.Double[0.01, 4], Gen.Double[0, 0.3], Gen.Double[0, 1], places);
        for (ulong seed = 0; seed < 400; seed++)
        {
            var (policy, low, high, cost, alpha, path) = cases.Generate(new PCG(1, seed), null, out _);
            var settings = new ControllerSettings
            {
                Policy = policy,
                MinReturn = low,
                MaxReturn = high,
                Cost = cost,
                LongShare = alpha,
                Window = 3,
                Horizon = 4,
                RiskAversion = 1e-4,
                ScheduleBars = path.Length,
            };
            var controller = new Controller(settings with { ConstantWeight = settings.MaxWeight });
            controller.Update(1);
            foreach (var place in path)
            {
                controller.Update(controller.LastClose * (1 + low + place * (high - low)));
            }

            // A book clamps its sleeves at 0, so the count of clamps is what tells.
            Assert.That(controller.BrokenBounds, Is.Zero, $"seed {seed}");
            Assert.That(controller.Current.IsRuined, Is.False, $"seed {seed}");
        }
    }

    [TestCaseSource(nameof(Options))]
    public void Restart_AtEveryBar_ChangesNothing(string options)
    {
        var settings = EveryOption.Parse(options);
        var unbroken = new Controller(settings);
        var saved = unbroken.Save();
        foreach (var close in RandomWalk.Closes(7, Bars, drift: 0.004))
        {
            var restarted = new Controller(settings);
            restarted.Restore(saved);
            Assert.That((restarted.Current.Weight, restarted.Current.Exposure), Is.EqualTo((unbroken.Current.Weight, unbroken.Current.Exposure)));
            Assert.That(restarted.Update(close), Is.EqualTo(unbroken.Update(close)));
            saved = restarted.Save();
        }

        Assert.That(unbroken.Current.Book.Total, Is.Not.EqualTo(Book.OpeningValue), "The run must trade.");
        Assert.That(unbroken.SolverFailures, Is.Zero);
    }

    [TestCaseSource(nameof(Options))]
    public void Split_OnceDeclared_ChangesNothing(string options)
    {
        var closes = RandomWalk.Closes(8, Bars, drift: 0.004);
        var (adjusted, raw) = (new Controller(EveryOption.Parse(options)), new Controller(EveryOption.Parse(options)));
        for (var i = 0; i < Bars; i++)
        {
            raw.AdjustLastClose(i == 60 ? 0.25 : 1);
            Assert.That(raw.Update(closes[i] * (i < 60 ? 4 : 1)), Is.EqualTo(adjusted.Update(closes[i])));
        }
    }
}

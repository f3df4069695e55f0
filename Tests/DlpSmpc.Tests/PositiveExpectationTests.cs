namespace DlpSmpc.Tests;

/// <summary>The controller's mean gain over simulated markets, against the closed form and where its conditions fail.</summary>
public class PositiveExpectationTests
{
    private const int Bars = 20;
    private const int Paths = 10_000;
    private const double Drift = 0.02;

    private static readonly ControllerSettings Constant = new() { Policy = WeightPolicy.Constant, ConstantWeight = 0.6 };

    /// <summary>Gives a bar's expected return from its index and the return before it.</summary>
    private delegate double Market(int bar, double previous);

    [Test]
    public void FixedSchedule_GainsItsClosedForm(
        [Values(WeightPolicy.Constant, WeightPolicy.W1, WeightPolicy.W2, WeightPolicy.W3)] WeightPolicy policy, [Values(Drift, -Drift, 0)] double drift)
    {
        var settings = Constant with { Policy = policy, ScheduleBars = Bars };

        var (mean, error) = Simulate(settings, (_, _) => drift);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(mean, Is.EqualTo(ClosedForm(settings, _ => drift)).Within(4 * error));
            Assert.That(error, Is.LessThan(0.06), "The sample is too small to tell a gain from none.");
            Assert.That(mean / error, drift == 0 ? Is.InRange(-4.0, 4.0) : Is.GreaterThan(50));
        }
    }

    [Test]
    public void Costs_LoseInAFlatMarket() => AssertLosesItsClosedForm(Constant with { Policy = WeightPolicy.W2, ScheduleBars = Bars, Cost = 0.001 }, _ => 0);

    [Test]
    public void UnevenSplit_LosesInAFallingMarket() => AssertLosesItsClosedForm(Constant with { LongShare = 0.75 }, _ => -Drift);

    [Test]
    public void DriftThatChangesSign_Loses() => AssertLosesItsClosedForm(Constant, bar => bar < Bars / 2 ? Drift : -Drift);

    [Test]
    public void DependentReturns_LoseThoughTheirMeanIsZero()
    {
        var (mean, error) = Simulate(Constant, (_, previous) => -0.5 * previous);

        Assert.That(mean / error, Is.LessThan(-20));
    }

    [Test]
    public void FeedbackWeights_LoseOnIndependentReturnsWhenTheForecastIsWrong()
    {
        var (mean, error) = Simulate(new ControllerSettings { Horizon = 5 }, (_, _) => Drift / 4, new FixedForecaster(-Drift));

        Assert.That(mean / error, Is.LessThan(-4));
    }

    [Test]
    public void OneStepHorizon_NeverLeavesAnEvenSplit() =>
        Assert.That(Simulate(new ControllerSettings { Horizon = 1 }, (_, _) => Drift, new FixedForecaster(Drift)), Is.EqualTo((0.0, 0.0)));

    private static void AssertLosesItsClosedForm(ControllerSettings settings, Func<int, double> drift)
    {
        var (mean, error) = Simulate(settings, (bar, _) => drift(bar));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(mean, Is.EqualTo(ClosedForm(settings, drift)).Within(4 * error));
            Assert.That(mean / error, Is.LessThan(-10));
        }
    }

    /// <summary>With independent returns and weights fixed beforehand, each sleeve's expectation is the product of its bars'.</summary>
    private static double ClosedForm(ControllerSettings settings, Func<int, double> drift)
    {
        double longSleeve = 100 * settings.LongShare, shortSleeve = 100 - longSleeve, previous = 0;
        for (var k = 0; k < Bars; k++)
        {
            var weight = PapersWeight(settings, k);
            var cost = settings.Cost * Math.Abs(weight - previous);
            longSleeve *= 1 + weight * drift(k) - cost;
            shortSleeve *= 1 - weight * drift(k) - cost;
            previous = weight;
        }

        return longSleeve + shortSleeve - 100;
    }

    /// <summary>The schedules from the paper's formulas, so that the closed form owes nothing to the controller.</summary>
    private static double PapersWeight(ControllerSettings settings, int k)
    {
        var offset = (double)k / Bars - 0.5;
        return settings.Policy switch
        {
            WeightPolicy.W1 => Math.Log(1 + (offset + 0.5) * (Math.E - 1)),
            WeightPolicy.W2 => offset == 0 ? 0.5 : 0.5 + 0.5 * Math.Sin(50 / offset),
            WeightPolicy.W3 => offset == 0 ? 0 : Math.Max(0, 4 * offset * Math.Sin(0.25 / offset)),
            _ => settings.ConstantWeight,
        };
    }

    /// <summary>The mean gain on a book of 100 and its standard error. Each return is the market's mean plus uniform noise of up to 7%.</summary>
    private static (double Mean, double Error) Simulate(ControllerSettings settings, Market market, IForecaster forecaster = null)
    {
        var random = new Random(2604);
        var gains = new double[Paths];
        for (var path = 0; path < Paths; path++)
        {
            var controller = new Controller(settings, forecaster);
            double close = 1, change = 0;
            controller.WarmUp(close);
            controller.Update(close);
            for (var bar = 0; bar < Bars; bar++)
            {
                change = market(bar, change) + 0.07 * (2 * random.NextDouble() - 1);
                controller.Update(close *= 1 + change);
            }

            gains[path] = controller.Current.Book.Total - 100;
        }

        var mean = gains.Average();
        return (mean, Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)) / (Paths - 1) / Paths));
    }

    private sealed class FixedForecaster(double mean) : IForecaster
    {
        public int Window => 1;

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            steps.Fill(new Forecast(mean, 0.07 * 0.07 / 3));
            return true;
        }
    }
}

namespace DlpSmpc.Tests;

[TestFixture(ForecastModel.Rolling)]
[TestFixture(ForecastModel.Ewma)]
[TestFixture(ForecastModel.Ar)]
[TestFixture(ForecastModel.Garch)]
[TestFixture(ForecastModel.ArGarch)]
public class ForecasterContractTests(ForecastModel model)
{
    [Test]
    public void Predict_DependsOnItsReturnsAlone()
    {
        var used = ForecasterTests.Create(model);
        ForecasterTests.Predict(used, ForecasterTests.Sample[..1000]);

        Assert.That(ForecasterTests.Predict(used, ForecasterTests.Sample), Is.EqualTo(ForecasterTests.Predict(ForecasterTests.Create(model), ForecasterTests.Sample)));
    }

    [Test]
    public void Predict_ConstantReturns_HaveThatMeanAndNoVariance([Values(0, 0.01)] double value)
    {
        var steps = ForecasterTests.Predict(ForecasterTests.Create(model), [.. Enumerable.Repeat(value, 300)]);

        Assert.That(steps.Select(step => step.Mean), Is.All.EqualTo(value).Within(1e-15));
        Assert.That(steps.Select(step => step.Variance), Is.All.LessThan(1e-28));
    }

    [Test]
    public void Predict_MinuteScaleReturns_ScaleTheForecast()
    {
        var daily = ForecasterTests.Predict(ForecasterTests.Create(model), ForecasterTests.Sample);
        var minute = ForecasterTests.Predict(ForecasterTests.Create(model), [.. ForecasterTests.Sample.Select(value => value / 1024)]);

        Assert.That(minute.Select(step => new Forecast(step.Mean * 1024, step.Variance * 1024 * 1024)), Is.EqualTo(daily));
    }
}

public class ForecasterTests
{
    private static readonly double[] Closes = [.. File.ReadLines(TestFiles.Sample).Skip(1).Select(line => TestFiles.Number(line.Split(',')[1]))];

    internal static double[] Sample { get; } = [.. Closes.Zip(Closes.Skip(1), (before, after) => after / before - 1)];

    [Test]
    public void Ewma_MatchesPandas()
    {
        // Series.ewm(span=18).mean() and .var() over the sample's last 90 returns.
        var step = Predict(Create(ForecastModel.Ewma), Sample)[0];
        Assert.That(new[] { step.Mean, step.Variance }, Is.EqualTo(new[] { 0.00778275462205383, 0.001280924756331857 }).Within(1e-15));
    }

    [Test]
    public void Ar_MatchesNumPy() => Assert.That(
        Predict(Create(ForecastModel.Ar), Sample)[..2].Select(step => step.Mean),
        Is.EqualTo(new[] { -0.010286699246234628, 0.004147192342383118 }).Within(1e-15));

    // SciPy's Nelder-Mead on the same likelihood in α and β, over the sample's last 250 returns.
    [TestCase(ForecastModel.Garch, 0.0005373485874082232, 0.0005356721891610931)]
    [TestCase(ForecastModel.ArGarch, 0.0005077735512921035, 0.000581647079277836)]
    public void Garch_MatchesSciPy(ForecastModel model, double first, double second) =>
        Assert.That(Predict(Create(model), Sample)[..2].Select(step => step.Variance), Is.EqualTo(new[] { first, second }).Within(1e-4).Percent);

    [Test]
    public void ArGarch_RecoversSimulatedTruth([Values(1, 2, 3)] int seed)
    {
        const double Intercept = 0.001, Memory = 0.3, Omega = 1e-5, Alpha = 0.1, Beta = 0.85;
        var random = new Random(seed);
        var returns = new double[10_000];
        var variance = Omega / (1 - Alpha - Beta);
        for (var i = 1; i < returns.Length; i++)
        {
            // The last shock is large, so that the forecast is far from the long-run variance.
            var shock = Math.Sqrt(variance) * (i == returns.Length - 1 ? 5 : RandomWalk.Normal(random));
            returns[i] = Intercept + Memory * returns[i - 1] + shock;
            variance = Omega + Alpha * shock * shock + Beta * variance;
        }

        var step = Predict(Create(ForecastModel.ArGarch, returns.Length), returns)[0];

        // Both margins are about three standard errors of the coefficient that matters.
        Assert.That(step.Mean, Is.EqualTo(Intercept + Memory * returns[^1]).Within(12).Percent);
        Assert.That(step.Variance, Is.EqualTo(variance).Within(15).Percent);
    }

    [Test]
    public void Garch_ConvergesThroughoutTheSample([Values(30, 250)] int fitWindow)
    {
        var forecaster = Create(ForecastModel.ArGarch, fitWindow);
        for (var end = fitWindow; end < Sample.Length; end += 2)
        {
            Assert.That(forecaster.Predict(Sample.AsSpan(end - fitWindow, fitWindow), new Forecast[1]), Is.True, $"at {end}");
        }
    }

    internal static IForecaster Create(ForecastModel model, int fitWindow = 250) =>
        WeightRule.CreateForecaster(new ControllerSettings { Forecaster = model, FitWindow = fitWindow });

    internal static Forecast[] Predict(IForecaster forecaster, double[] returns)
    {
        var steps = new Forecast[5];
        forecaster.Predict(returns.AsSpan()[^forecaster.Window..], steps);
        return steps;
    }
}

namespace DlpSmpc.Tests;

public class SettingsTests
{
    private static IEnumerable<string> Options => EveryOption.Cases;

    [TestCase("", 1)]
    [TestCase("cost=0.001", 1)]
    [TestCase("max-return=4", 0.25)]
    [TestCase("max-return=1.5 cost=0.1", 1 / 1.6)]
    [TestCase("min-return=-0.95 cost=0.3", 1 / 1.25)]
    public void MaxWeight_FollowsThePapersFormulas(string options, double expected) =>
        Assert.That(EveryOption.Parse(options).MaxWeight, Is.EqualTo(expected).Within(1e-15));

    [TestCaseSource(nameof(Options))]
    [SetCulture("de-DE")]
    public void Format_ReadsBackExactly(string options)
    {
        var settings = EveryOption.Parse(options);
        Assert.That(SettingsText.Format(settings), Is.EquivalentTo(EveryOption.Pairs(options)));
        Assert.That(SettingsText.Parse(SettingsText.Format(settings).GetValueOrDefault), Is.EqualTo(settings));
    }

    [Test]
    public void Parse_NamesOverrideThePreset() =>
        Assert.That(EveryOption.Parse("preset=tsla horizon=10.0"), Is.EqualTo(new ControllerSettings { RiskAversion = 0.2, Horizon = 10, Window = 16, ConstantWeight = 0.46 }));

    [TestCase("gamma=0,5")]
    [TestCase("gamma=NaN")]
    [TestCase("gamma=0")]
    [TestCase("horizon=2.5")]
    [TestCase("horizon=0")]
    [TestCase("horizon=1001")]
    [TestCase("window=1")]
    [TestCase("alpha=1.1")]
    [TestCase("cost=-0.1")]
    [TestCase("policy=2")]
    [TestCase("preset=MSFT")]
    [TestCase("solver=annealing")]
    [TestCase("min-return=-1")]
    [TestCase("max-return=0")]
    [TestCase("weight=0.6 policy=constant max-return=2")]
    [TestCase("schedule-bars=0 policy=w1")]
    [TestCase("tranches=0")]
    [TestCase("resplit-every=0 tranches=8")]
    [TestCase("relative-risk=maybe")]
    [TestCase("trade-cost=0.001 solver=lbfgsb")]
    [TestCase("forecaster=oracle")]
    [TestCase("fit-window=10")]
    public void BadSetting_IsNamed(string options) => Assert.That(
        () => new Controller(EveryOption.Parse(options)),
        Throws.TypeOf<InvalidInputException>().With.Message.StartsWith(options[..options.IndexOf('=')] + " must be"));
}

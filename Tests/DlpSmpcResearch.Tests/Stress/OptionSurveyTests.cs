namespace DlpSmpcResearch.Tests;

public class OptionSurveyTests
{
    [TestCase(8, 2, 10, "Helps")]
    [TestCase(7, 0, 10, "Unclear")]
    [TestCase(0, 7, 10, "Unclear")]
    [TestCase(1, 4, 5, "Hurts")]
    [TestCase(4, 0, 4, "Unclear")]
    public void Effect_NeedsFourSeriesInFive(int better, int worse, int series, string effect) =>
        Assert.That(new Standing(better, worse, series).Effect.ToString(), Is.EqualTo(effect));

    [Test]
    public void Standing_CountsEachSeriesAndIgnoresNearTies()
    {
        var paper = Row([0.1, 0.5, 0.9], [0.2, 0.2, 0.2], [-0.3, -0.3, -0.3]);
        var option = Row([0.3, 0.4, 2], [0.205, 0.195, 0.2], [null, null, null]);

        Assert.That((option.Against(paper, 0.5), option.Against(paper, 0)), Is.EqualTo((new Standing(1, 1, 3), new Standing(2, 0, 3))));
    }

    private static SurveyRow Row(params double?[][] sharpes) => new("", [.. sharpes.Select(series =>
        new Outcomes([.. series.Select(sharpe => new Outcome(new(new(), 0), new Metrics { Sharpe = sharpe }, true, false, 0, 0, []))]))]);
}

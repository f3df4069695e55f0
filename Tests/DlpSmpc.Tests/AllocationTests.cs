namespace DlpSmpc.Tests;

public class AllocationTests
{
    [Test]
    public void Size_UnderTheCap_IsShareTimesExposure() =>
        Assert.That(Size(new Allocation([0.5, 0.3]), 0, new(0.4, 0, true), new(-1, 90, true)), Is.EqualTo(new[] { 200, -300 }).Within(1e-12));

    [Test]
    public void Size_PastTheCap_ShrinksInProportion() =>
        Assert.That(Size(new Allocation([0.5, 0.3], 0.25), 0, new(0.4, 0, true), new(-1, 0, true)), Is.EqualTo(new[] { 100, -150 }).Within(1e-12));

    [TestCase(-150, 100)]
    [TestCase(-10, 100)]
    [TestCase(-220, 30)]
    [TestCase(-400, 0)]
    public void Size_ClosedAssetKeepsItsPositionAndTakesItsRoom(double closed, double open) =>
        Assert.That(Size(new Allocation([0.5, 0.3], 0.25), 0, new(0.4, 0, true), new(-1, closed, false)), Is.EqualTo(new[] { open, closed }).Within(1e-12));

    [Test]
    public void Size_LeavesRoomForTheFee() =>
        Assert.That(Size(new Allocation([0.5, 0.5]), 0.1, new(1, 0, true), new(-1, 0, true)), Is.EqualTo(new[] { 500 / 1.1, -500 / 1.1 }).Within(1e-10));

    [TestCase("0.6,0.6", "sum of shares")]
    [TestCase("0.5", "number of shares")]
    [TestCase("0.5,x", "\"x\"")]
    [TestCase("0.5,0", "above 0")]
    public void Parse_BadShares(string shares, string cause) =>
        Assert.That(() => Allocation.Parse(2, shares), Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause));

    private static double[] Size(Allocation allocation, double fee, params AssetStanding[] assets)
    {
        var targets = new double[assets.Length];
        allocation.Size(assets, 1000, fee, targets);
        return targets;
    }
}

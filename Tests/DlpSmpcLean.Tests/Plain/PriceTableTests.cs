using DlpSmpc;

namespace DlpSmpcLean.Tests;

public class PriceTableTests
{
    [TestCase("date,close|2020-01-02,1.5|2020-01-03,2E-07|", 2e-7, true)]
    [TestCase("Date,Open,Close,Adj Close,Volume|2020-01-02,1,2,3,4|2020-01-03,5,6,7,8", 7, true)]
    [TestCase("Date, Close |2020-01-02, 1||2020-01-03, 0.1000000000000000055", 0.1, true)]
    [TestCase("date,close|2020-01-02T23:59:59.1234567,1|2020-01-03,2", 2, false)]
    public void CleanFile_IsRead(string text, double lastClose, bool isDaily)
    {
        var table = new PriceTable("x", text.Split('|'));

        Assert.That((table.Closes.Count, table.Closes[^1], table.IsDaily), Is.EqualTo((2, new DatedClose(new DateTime(2020, 1, 3), lastClose), isDaily)));
    }

    [TestCase("2020-01-02,1", 1)]
    [TestCase("Date;Close|2020-01-02;1", 1)]
    [TestCase("date,close,close|2020-01-02,1,2", 1)]
    [TestCase("date,close,adjusted_close|2020-01-02,1,2", 1)]
    [TestCase("date,close|01/02/2020,1", 2)]
    [TestCase("date,close|2020-01-02T00:00:00-05:00,1", 2)]
    [TestCase("date,close|2020-01-02,1,5", 2)]
    [TestCase("date,close|2020-01-02,null", 2)]
    [TestCase("date,close|2020-01-02,NaN", 2)]
    [TestCase("date,close|2020-01-02,0", 2)]
    [TestCase("date,close|2020-01-02,-37.63", 2)]
    [TestCase("date,close|2020-01-02,1e30", 2)]
    [TestCase("date,close|2020-01-03,1|2020-01-02,1", 3)]
    [TestCase("date,close|2020-01-02,1|2020-01-02,1", 3)]
    public void AnythingElse_NamesTheLineAndPointsToImport(string text, int line) => Assert.That(
        () => new PriceTable("x", text.Split('|')),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains($"line {line} ").And.Message.Contains("dlpsmpc data import"));

    [Test]
    public void TooFewCloses_AreRefused()
    {
        var table = new PriceTable("x", ["date,close", "2020-01-02,1", "2020-01-03,1"]);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(() => new PriceTable("x", ["date,close"]), Throws.TypeOf<InvalidInputException>());
            Assert.That(() => table.Locate(new DateTime(2020, 1, 3), null), Throws.TypeOf<InvalidInputException>());
            Assert.That(() => table.Locate(new DateTime(2021, 1, 1), null), Throws.TypeOf<InvalidInputException>());
        }
    }
}

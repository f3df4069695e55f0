namespace DlpSmpcResearch.Tests.PriceFiles;

[SetCulture("de-DE")]
public class WorkbookTests
{
    private static readonly DateTime Day = new(2024, 2, 1);

    [Test]
    public void TypedCells_AreNeverAmbiguous()
    {
        var file = Workbook.Of(("Notes", [["Exported", Day, "Rows", 2.0]]),
            ("Daily", [["Gold"], [], ["Date", "Close"], [Day, 1.234], [Day.AddDays(1), "1,5"]]));

        Assert.That(PriceText.Read(file).Spell(), Is.EqualTo("2024-02-01=1.234 2024-02-02=1.5"));
    }

    [Test]
    public void TimeColumn_JoinsTheDate()
    {
        var file = Workbook.Of(("A", [["Date", "Time", "Close"], [Day, TimeSpan.Zero, 5.0], [Day, new TimeSpan(9, 31, 0), 6.0]]));

        Assert.That(PriceText.Read(file).Spell(), Is.EqualTo("2024-02-01=5 2024-02-01T09:31:00=6"));
    }

    [Test]
    public void SeveralSheets_NeedOneChosen()
    {
        var file = Workbook.Of(("A", [["Date", "Close"], [Day, 5.0]]), ("B", [["Date", "Close"], [Day, 6.0]]));

        using (Assert.EnterMultipleScope())
        {
            Assert.That(PriceText.Refusal(file), Does.Contain("--sheet"));
            Assert.That(PriceText.Refusal(file, new() { Sheet = "C" }), Does.Contain("no sheet \"C\""));
            Assert.That(PriceText.Read(file, new() { Sheet = "b" }).Spell(), Is.EqualTo("2024-02-01=6"));
            Assert.That(PriceText.Read(file, new() { Ticker = "B" }).Spell(), Is.EqualTo("2024-02-01=6"));
        }
    }

    [Test]
    public void BadPrice_GivesItsRow() =>
        Assert.That(PriceText.Refusal(Workbook.Of(("A", [[], ["Date", "Close"], [Day, 5.0], [Day.AddDays(1), -1.0]]))), Does.Contain("line 4"));
}

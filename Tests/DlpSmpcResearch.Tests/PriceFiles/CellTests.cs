namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>How dates and numbers are settled from their column.</summary>
[SetCulture("de-DE")]
public class CellTests
{
    [TestCase("01/02/2024|02/02/2024|13/02/2024", "2024-02-01 2024-02-02 2024-02-13")]
    [TestCase("01/02/2024|01/03/2024|01/13/2024", "2024-01-02 2024-01-03 2024-01-13")]
    [TestCase("01/01/2023|01/01/2024", "2023-01-01 2024-01-01")]
    [TestCase("30.12.99|03.01.00", "1999-12-30 2000-01-03")]
    [TestCase("12/30/49|01/03/50", "1949-12-30 1950-01-03")]
    [TestCase("24/01/31|24/02/01|24/02/29|24/03/01", "2024-01-31 2024-02-01 2024-02-29 2024-03-01")]
    [TestCase("02-Jan-24|03-Jan-24", "2024-01-02 2024-01-03")]
    [TestCase("Friday, March 1st, 2024|4. Mrz 2024|5 avr. 2024|6 мая 2024 г.|2024年6月7日", "2024-03-01 2024-03-04 2024-04-05 2024-05-06 2024-06-07")]
    [TestCase("2024-01|Feb 2024", "2024-01-01 2024-02-01")]
    [TestCase("2024-03-29 00:00:00+01:00|2024-04-02 00:00:00+02:00", "2024-03-29 2024-04-02")]
    [TestCase("2024-01-02T19:00:00-05:00|2024-01-03T19:00:00-05:00", "2024-01-03 2024-01-04")]
    [TestCase("2024-01-02T05:00:00+09:00|2024-01-03T05:00:00+09:00", "2024-01-01 2024-01-02")]
    [TestCase("-631152000|86400|1704153600000|1704240000000000", "1950-01-01 1970-01-02 2024-01-02 2024-01-03")]
    public void Dates_AreSettledByTheColumn(string cells, string expected) =>
        Assert.That(PriceText.Read(Dates(cells)).Spell().Replace("=5", ""), Is.EqualTo(expected));

    [TestCase("01/02/2024|02/02/2024", DateOrder.DayFirst, "2024-02-01 2024-02-02")]
    [TestCase("01.02.2024|01.03.2024", DateOrder.MonthFirst, "2024-01-02 2024-01-03")]
    [TestCase("24/01/15|24/01/16", DateOrder.YearFirst, "2024-01-15 2024-01-16")]
    public void AmbiguousDates_NeedTheFlag(string cells, DateOrder order, string expected)
    {
        Assert.That(PriceText.Refusal(Dates(cells)), Does.Contain("ambiguous").And.Contain("--date-order"));
        Assert.That(PriceText.Read(Dates(cells), new() { DateOrder = order }).Spell().Replace("=5", ""), Is.EqualTo(expected));
    }

    [TestCase("1,234|1,234.5", 1234, 1234.5)]
    [TestCase("1,234|1,25", 1.234, 1.25)]
    [TestCase("1.234|1.234.567", 1234, 1234567)]
    [TestCase("1,234|0,999", 1.234, 0.999)]
    [TestCase("1\u00A0234,5 zł|1,5 zł", 1234.5, 1.5)]
    [TestCase("R$ 1.234,50|R$ 2", 1234.5, 2)]
    [TestCase("CHF 1'234.50|CHF 2", 1234.5, 2)]
    [TestCase("12'245|12'320", 12245, 12320)]
    [TestCase("1'005|999.5", 1005, 999.5)]
    [TestCase("1'110'245|1'110'250", 1110245, 1110250)]
    [TestCase("Rs. 1,23,456.5|Rs. 2", 123456.5, 2)]
    [TestCase("1 234.567|1 234.568", 1234.567, 1234.568)]
    [TestCase("1.5E-7|$.25", 1.5e-7, 0.25)]
    [TestCase("1,234;0,5%|1,235;1,2K", 1.234, 1.235)]
    [TestCase("1,234;1,000,000|999;5", 1234, 999)]
    public void DecimalMark_IsSettledByTheFile(string cells, double first, double second) =>
        Assert.That(PriceText.Read(Prices(cells)).Series.Closes.ToArray(), Is.EqualTo(new[] { first, second }));

    [TestCase("1,234|999", DecimalMark.Point, 1234)]
    [TestCase("1,234|1,235", DecimalMark.Comma, 1.234)]
    [TestCase("1.234|1.235", DecimalMark.Comma, 1234)]
    [TestCase("12'245|12'310", DecimalMark.Point, 12245)]
    public void AmbiguousDecimalMark_NeedsTheFlag(string cells, DecimalMark mark, double first)
    {
        Assert.That(PriceText.Refusal(Prices(cells)), Does.Contain("ambiguous").And.Contain("--decimal"));
        Assert.That(PriceText.Read(Prices(cells), new() { DecimalMark = mark }).Series.Closes[0], Is.EqualTo(first));
    }

    [TestCase("99'315|100'005|100'245", 2)]
    [TestCase("110|110’245", 3)]
    public void PricesInThirtySeconds_AreNotReadAsThousands(string cells, int line) =>
        Assert.That(PriceText.Refusal(Prices(cells)), Does.Contain("32nds").And.Contain($"line {line}"));

    [TestCase("date,close\n2024-01-30,110.125")]
    [TestCase("<DATE>\t<CLOSE>\n2024.01.30\t110.125")]
    public void DecimalPoint_IsImpliedByTheFormat(string text) => Assert.That(PriceText.Read(text).Spell(), Is.EqualTo("2024-01-30=110.125"));

    [Test]
    public void Evidence_CountsWhereverItStands()
    {
        var rows = Enumerable.Range(0, 1440).Select(minute => $"01/02/2024 {minute / 60}:{minute % 60:00};1,234\n");

        var series = PriceText.Read($"Time;Close\n{string.Concat(rows)}13/02/2024 0:00;1,2").Series;

        Assert.That((series.Times[0], series.Closes[0]), Is.EqualTo((new DateTime(2024, 2, 1), 1.234)));
    }

    private static string Dates(string cells) => "Date;Close\n" + string.Concat(cells.Split('|').Select(cell => cell + ";5\n"));

    private static string Prices(string cells) => "Date;Close;Note\n" + string.Concat(cells.Split('|').Select((cell, i) => $"2024-01-1{i};{cell}\n"));
}

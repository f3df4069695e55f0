using System.IO.Compression;
using DlpSmpc;
using DlpSmpcResearch.PriceFiles;

namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>What is refused, and what is read with a warning.</summary>
public class FaultTests
{
    private const string Start = "Date,Close,Volume\n2024-01-29,10,5\n2024-01-30,10.5,5\n";

    [TestCase("", "empty")]
    [TestCase("Date,Close\n", "no prices")]
    [TestCase("{\"Note\": \"limit reached\"}", "JSON")]
    [TestCase("<!DOCTYPE html><html>", "HTML")]
    [TestCase("\u0001\0\0\0\0\u0002", "neither text nor a workbook")]
    [TestCase("Day,Close\nMonday,5\nTuesday,6", "no row has both a date")]
    [TestCase("Volume,Close\n1706590800,5\n1706590900,6", "--date-column")]
    [TestCase("Date,Open,Volume\n2024-01-30,5,6", "--column")]
    [TestCase("Date,Return\n2024-01-30,1.01", "--column")]
    [TestCase("Date,Prev Close,Bid\n2024-01-30,5,6", "--column")]
    [TestCase("Date,Close (USD),Close (EUR)\n2024-01-30,5,6", "--column")]
    [TestCase("Date,Uzavírací,Value\n2024-01-30,5,600", "--column")]
    [TestCase("Date;Low;Close\n2024-01-30;09:30;5;6", "don't line up")]
    [TestCase("Date Prev Close Last\n2024-01-30 5 6", "don't line up")]
    [TestCase("Date,Close (not adjusted),Close\n2024-01-30,5,6", "--column")]
    [TestCase("Date,Other,Close\n2024-01-30,5,five", "line 2: the price")]
    [TestCase("Date,Close\nearlier,5\n2024-01-30,6", "line 2: can't read the date")]
    [TestCase("2024-01-30,5,600", "--column")]
    [TestCase("2024-01-30,100,300,20,150\n2024-01-31,101,301,21,151", "--column")]
    [TestCase("20240130 00:00,100000,120000,90000,105000,7", "LEAN")]
    [TestCase("time,close\n1.70657E+12,5\n1.70666E+12,6", "no row has both a date")]
    [TestCase("Date,Close\n2024-01-30,10,5\n2024-01-31,11,25", "line 2: there are 3 cells")]
    [TestCase("Date,Close\n2024-0x-29,9\n2024-01-30,10\n2024-01-31,11", "line 2: can't read the date")]
    [TestCase("Date;Close\n13/01/2024;5\n01/14/2024;5", "line 3: \"01/14/2024\" can't be read day-first")]
    [TestCase("Date;Close\n2024-01-30;5.5\n2024-01-31;5,5", "line 3: the price \"5,5\" can't be read with a decimal point")]
    [TestCase("Date,Close\n2024-11-01,5\n2024-12-01,5\n13/01/2024,5\n2024-01-02,5\n2024-02-02,5", "written in two ways")]
    [TestCase("Fecha,Último\n13/01/2024,37.250\n14/01/2024,37.410", "--decimal")]
    [TestCase("Datum,Schluss\n2024-01-30,984\n2024-01-31,1.012", "--decimal")]
    [TestCase("Date,Close\n2024-01-30,10 USD\n2024-01-31,11 EUR", "line 3: the price \"11 EUR\" is in another currency")]
    [TestCase(Start + "2024-01-31,0,5", "line 4: a price must be positive")]
    [TestCase(Start + "2024-01-31,-$3.5,5", "line 4: a price must be positive")]
    [TestCase(Start + "2024-01-31,(3.5),5", "line 4: a price must be positive")]
    [TestCase(Start + "2024-01-31,1e999,5", "line 4: a price must be positive")]
    [TestCase(Start + "2024-01-31,1.2K,5", "line 4: the price \"1.2K\"")]
    [TestCase(Start + "2024-01-31,about 11,5", "line 4: the price \"about 11\"")]
    [TestCase(Start + "2024-01-31,1", "line 4: there are 2 cells")]
    [TestCase(Start + "2024-01-31,1,100.5,5", "line 4: there are 4 cells")]
    [TestCase(Start + "2024-01-31;11;5", "line 4: can't read the date")]
    [TestCase(Start + "2024-02-30,11,5", "line 4: \"2024-02-30\" is no date")]
    [TestCase(Start + "2024-01-31 16:00 CST,11,5", "line 4: can't read the date")]
    [TestCase(Start + "today,11,5\n2024-02-01,11,5", "line 4: can't read the date")]
    [TestCase(Start + "2024-01-31,11,5\"\n2024-02-01,11,5\n", "line 4 opens a quote")]
    [TestCase(Start + "Date,Volume,Close\n2024-01-31,5,11", "line 4: a second table")]
    [TestCase(Start + "\n2024-01-29,10.25,5", "line 5: a conflicting duplicate. 2024-01-29 has the price 10.25 here and 10 on line 2")]
    public void BadFile_IsRefusedWithItsCause(string text, string cause) =>
        Assert.That(PriceText.Refusal(text), Does.Contain("prices.csv: ").And.Contain(cause));

    [TestCase("2024-01-31,null,5\n2024-02-01,#N/A N/A,5\n2024-02-02,.,5\n2024-02-05,,", "skipped 4 rows with no price (lines 4, 5, 6, 7).")]
    [TestCase("Total,20.5,10", "skipped 1 row with no date (line 4).")]
    [TestCase("2024-01-30,10.50,6", "dropped 1 row with a duplicate time and the same price (line 4).")]
    [TestCase("2024-01-26,10,5\n2024-01-31,10,5", "out of order, first at line 4")]
    [TestCase("2024-02-06,11,5", "1 gap, from 2024-01-30 to 2024-02-06.")]
    [TestCase("2024-01-31,2.7,5", "unadjusted split or a bad price: 10.5 to 2.7 on 2024-01-31.")]
    [TestCase("2024-01-31,105,5", "unadjusted split")]
    public void Oddity_IsReported(string rows, string warning) =>
        Assert.That(PriceText.Read(Start + rows).Warnings, Has.One.Items.And.All.Contain(warning));

    [TestCase("2024-02-05,11,5\n,,\n\n")]
    [TestCase("2024-01-31,24.6,5")]
    public void HolidaysAndWildDays_AreNotReported(string rows) => Assert.That(PriceText.Read(Start + rows).Warnings, Is.Empty);

    [Test]
    public void OneMissingDay_IsAGapInAMarketThatNeverCloses()
    {
        var rows = Enumerable.Range(1, 28).Where(day => day != 10).Select(day => $"2024-01-{day:00},5\n");

        Assert.That(PriceText.Read("date,close\n" + string.Concat(rows)).Gaps, Is.EqualTo(1));
    }

    [Test]
    public void LongLine_IsRefused() =>
        Assert.That(PriceText.Refusal(Start + new string('9', Limits.LineLength + 1)), Does.Contain("line 4 is over the limit of 1,000,000 characters"));

    [Test]
    public void TooManyLines_AreRefused()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write("date,close\n2024-01-30,5"u8);
            var blank = Enumerable.Repeat((byte)'\n', 1_000_000).ToArray();
            for (var lines = 0; lines <= Limits.Lines; lines += blank.Length)
            {
                gzip.Write(blank);
            }
        }

        Assert.That(PriceText.Refusal(packed.ToArray()), Does.Contain("limit of 50,000,000 lines"));
    }

    [Test]
    public void FolderOrMissingFile_IsRefused()
    {
        using var folder = new TempFolder();

        Assert.That(() => PriceFile.Read(folder.Root), Throws.TypeOf<InvalidInputException>().With.Message.Contain("folder"));
        Assert.That(() => PriceFile.Read(folder["none.csv"]), Throws.TypeOf<InvalidInputException>().With.Message.Contain("no file"));
    }

    [TestCase("Close,AdjustmentFactor,AdjustmentClose", "AdjustmentClose")]
    [TestCase("Close,Adjustment,Volume", "Close")]
    [TestCase("Schluss*,Volumen,Berichtigter Schluss**", "Berichtigter Schluss**")]
    [TestCase("Close Close price,Volume,Adj Close Adjusted close price with gains", "Adj Close Adjusted close price with gains")]
    public void AdjustedClose_UnderAnUnusualHeading(string headings, string read) =>
        Assert.That(PriceText.Read($"Date,{headings}\n2024-01-30,10.5,2.5,5.25").Column, Is.EqualTo(read));

    [TestCase("Date,Close,Restated Close\n2024-01-30,10.5,5.25", "may be the adjusted close")]
    [TestCase("Date,Time,Timezone,Close\n2024-01-30,19:00,EST,5\n2024-01-30,19:30,EST,6", "taken as UTC")]
    public void ColumnThatWasPassedOver_IsNamed(string text, string warning) => Assert.That(PriceText.Read(text).Warnings, Has.One.Contains(warning));

    [Test]
    public void WeekdaysStampedAfterMidnightUtc_AreSaidToBeLate()
    {
        var days = Enumerable.Range(1, 31).Where(day => day % 7 is not (6 or 0));
        var reading = PriceText.Read("Date,Close\n" + string.Concat(days.Select(day => $"2024-01-{day:00}T20:00-05:00,5\n")));
        Assert.That(reading.Warnings, Has.One.Contains("a day late"));
    }
}

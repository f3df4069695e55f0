using System.IO.Compression;
using System.Text;

namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>Made-up prices in the layouts that vendors use. The culture would show any parsing that depends on it.</summary>
[SetCulture("tr-TR")]
public class LayoutTests
{
    private const string Expected = "2024-01-30=10.5 2024-01-31=11.25";

    private const string TwoAssets = "2024-01-30,70,10.5,71,12\n2024-01-31,72,11.25,73,13";

    [TestCase("Date,Close,Adj Close\n2024-01-30,20,10.5\n2024-01-31,21,11.25", "Adj Close")]
    [TestCase("date,close,adjOpen,adjClose,adjVolume,splitFactor\n2024-01-30T00:00:00.000Z,20,9,10.5,7,1.0\n" +
        "2024-01-31T00:00:00.000Z,21,9,11.25,7,1.0", "adjClose")]
    [TestCase("date,4. close,5. adjusted close\n2024-01-31,21,11.25\n2024-01-30,20,10.5", "5. adjusted close")]
    [TestCase("Date,Close,Adj Close\n2024-01-30,10.5,\n2024-01-31,11.25,", "Close")]
    [TestCase("Date\tClose Close price adjusted for splits.\tAdj Close**\nJan 31, 2024\t21\t11.25\nJan 31, 2024\t0.2 Dividend\n" +
        "Jan 30, 2024\t20\t10.5", "Adj Close**")]
    [TestCase("\"Index\",\"X.Open\",\"X.Close\",\"X.Adjusted\"\n2024-01-30,9,20,10.5\n2024-01-31,9,21,11.25", "X.Adjusted")]
    [TestCase("\"Open\" \"Close\"\n\"2024-01-30\" 9 10.5\n\"2024-01-31\" 9 11.25", "Close")]
    [TestCase("Date,Open,Close\n1,2024-01-30,9,10.5\n2,2024-01-31,9,11.25", "Close")]
    [TestCase(",Date,Gold\n0,2024-01-30,10.5\n1,2024-01-31,11.25", "Gold")]
    [TestCase("Date, Open, Close\n01/31/24, 9, 11.25\n01/30/24, 9, 10.5", "Close")]
    [TestCase("Security,X US Equity\nStart Date,1/30/2024\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME\n1/31/2024,11.25,5\n1/30/2024,10.5,6", "PX_LAST")]
    [TestCase("Exported,2024-02-01,Rows,2\nDate,Open,High,Close\n2024-01-30,9,12,10.5\n2024-01-31,9,12,11.25\nTotal,18,24,21.75\nSource: " +
        "made up", "Close")]
    [TestCase("\"Historical Data\"\nXX0000000000\nDate;Last;Close;Turnover\n31/01/2024;11;11.25;5;11.1\n30/01/2024;10;10.5;6;10.4", "Close")]
    [TestCase("\"Date \n\",\"series \",\"PREV. CLOSE \",\"ltp \",\"close \",\"VALUE \"\n31-Jan-2024,EQ,10.5,11,11.25,\"1,00,000.00\"\n" +
        "30-Jan-2024,EQ,9,10,10.5,5", "close")]
    [TestCase("sep=;\nDatum;Erster;Schlusskurs;Stücke\n31.01.24;9,0;11,25 €;1.200\n30.01.24;9,0;10,50 €;900", "Schlusskurs")]
    [TestCase("Date;Ouverture;Clôture\nmardi 30 janv. 2024;9;10,5\nmercredi 31 janv. 2024;9;11,25", "Clôture")]
    [TestCase("Fecha;Cierre;Cierre ajustado\n30 de enero de 2024;20;10,5\n31 de enero de 2024;21;11,25", "Cierre ajustado")]
    [TestCase("Data,Otwarcie,Zamkniecie\n2024-01-30,9,10.5\n2024-01-31,9,11.25", "Zamkniecie")]
    [TestCase("Date,Close\n1/30/2024 16:00:00,10.5\n1/31/2024 16:00:00,11.25", "Close")]
    [TestCase("Local time,Close\n30.01.2024 00:00:00.000 GMT+0200,10.5\n31.01.2024 00:00:00.000 GMT+0200,11.25", "Close")]
    [TestCase("<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>\nX,D,20240130,000000,10.5\nX,D,20240131,0,11.25", "<CLOSE>")]
    [TestCase("ticker,volume,close,window_start\nX,1706590800,10.5,1706590800000000000\nX,1706590801,11.25,1706677200000000000", "close")]
    [TestCase("v,o,c,h,l,t\n5,9,10.5,12,8,1706572800000\n5,9,11.25,12,8,1706659200000", "c")]
    [TestCase("close_time,close,open_time\n1706659200,10.5,1706572800\n1706745600,11.25,1706659200", "close")]
    [TestCase("Expiry,Date,Close\n2024-03-28,2024-01-30,10.5\n2024-03-28,2024-01-31,11.25", "Close")]
    [TestCase("Date,Close (CZK),Value\n2024-01-30,10.5,900\n2024-01-31,11.25,800", "Close (CZK)")]
    [TestCase("Price,Close\nTicker,X\nDate,\n45321,10.5\n45322,11.25", "Close")]
    [TestCase("date,Day,close,adjusted\n2024-01-30,61,10.5,1\n2024-01-31,62,11.25,1", "close")]
    [TestCase("KEY,TIME_PERIOD,OBS_VALUE,DECIMALS\nX,2024-01-30,10.5,4\nX,2024-01-31,11.25,4", "OBS_VALUE")]
    [TestCase("Date,Close\n45321,10.5\n45322,11.25", "Close")]
    [TestCase("DATE,TIME PERIOD,Dollar/Euro (EXR.D)\n2024-01-30,30 Jan 2024,10.5\n2024-01-31,31 Jan 2024,11.25", "Dollar/Euro (EXR.D)")]
    [TestCase("| Date | Close |\n|---|---|\n| 2024-01-30 | 10.5 |\n| 2024-01-31 | 11.25 |", "Close")]
    [TestCase("Date,Close,Note\n2024-01-30,10.5,\"two\nlines, \"\"quoted\"\"\"\nDate,Close,Note\n# a remark\n2024-01-31,11.25,", "Close")]
    [TestCase("2024-01-30   10.5\r2024-01-31  11.25\r", "column 2")]
    [TestCase("1706572800,10,12,9,10.5,7,3\n1706659200,10.5,12,9,11.25,7,3", "column 5")]
    [TestCase("1706659200,9,12,10.5,11.25,7\n1706572800,9,12,10,10.5,7", "column 5")]
    [TestCase("1706572800000,10,10.5,12,9,7\n1706659200000,10.5,11.25,12,9,7", "column 3")]
    [TestCase("2024.01.30,00:00,10,12,9,10.5,7\n2024.01.31,00:00,10.5,12,9,11.25,7", "column 6")]
    [TestCase("X,20240130,10,12,9,10.5,7\nX,20240131,10.5,12,9,11.25,7", "column 6")]
    public void Layout_GivesTheCloses(string text, string column)
    {
        var reading = PriceText.Read(text);

        Assert.That((reading.Spell(), reading.Column), Is.EqualTo((Expected, column)));
    }

    [TestCase("Price,Adj Close,Adj Close,Close,Close\nTicker,A,B,A,B\nDate,,,,\n" + TwoAssets)]
    [TestCase(",Adj Close,,Close,\n,A,B,A,B\nDate,,,,\n" + TwoAssets)]
    [TestCase("Ticker,B,B,A,A\nPrice,Open,Close,Open,Close\nDate,,,,\n" + TwoAssets)]
    [TestCase(",B,,A,\nDate,Open,Close,Open,Close\n" + TwoAssets)]
    [TestCase("Date,Close_A,Close_B,Open_A,Open_B\n" + TwoAssets)]
    [TestCase("Date,\"('Close', 'A')\",\"('Close', 'B')\",\"('Open', 'A')\",\"('Open', 'B')\"\n" + TwoAssets)]
    [TestCase("date,symbol,close\n2024-01-30,A,70\n2024-01-30,B,10.5\n2024-01-31,A,71\n2024-01-31,B,11.25")]
    [TestCase("date,close,Name\n2023-01-30,70,A\n2023-01-31,71,A\n2024-01-30,10.5,B\n2024-01-31,11.25,B")]
    [TestCase("Date,A,B,C,D\n" + TwoAssets, "--column")]
    public void SeveralTickers_NeedOneChosen(string text, string flag = "--ticker")
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(PriceText.Read(text, new() { Ticker = "b" }).Spell(), Is.EqualTo(Expected));
            Assert.That(PriceText.Refusal(text), Does.Contain(flag).And.Contain("\"A\"").And.Contain("\"B\""));
            Assert.That(PriceText.Refusal(text, new() { Ticker = "Z" }), Does.Contain("\"B\""));
        }
    }

    [Test]
    public void Column_IsChosenByHeaderOrNumber([Values("open", " OPEN ", "2")] string column) =>
        Assert.That(PriceText.Read("Date,Open,Close\n2024-01-30,10.5,1\n2024-01-31,11.25,2", new() { Column = column }).Spell(), Is.EqualTo(Expected));

    [Test]
    public void TablesSideBySide_NeedBothColumnsChosen()
    {
        const string Text = "Date,Close,,Date,Close\n2024-01-29,1,,2024-01-30,10.5\n2024-01-30,2,,2024-01-31,11.25";

        Assert.That(PriceText.Refusal(Text, new() { Column = "5" }), Does.Contain("--date-column"));
        Assert.That(PriceText.Read(Text, new() { Column = "5", DateColumn = "4" }).Spell(), Is.EqualTo(Expected));
    }

    [TestCase("Date,Time,Close\n01/30/2024,9:30 AM,1\n01/30/2024,1:30 PM,2")]
    [TestCase("<DATE>;<TIME>;<CLOSE>\n20240130;93000;1\n20240130;133000;2")]
    [TestCase("Date,Time,Close\n20240130,930,1\n20240130,1330,2")]
    [TestCase("20240130 093000;1;1;1;1;0\n20240130 133000;2;2;2;2;0")]
    [TestCase("Date,Timestamp,Close\n2024-01-30,2024-01-30 09:30:00,1\n2024-01-30,2024-01-30 13:30:00,2")]
    [TestCase("time,close\n2024-01-30T04:30:00-05:00,1\n2024-01-30T19:00:00+05:30,2")]
    [TestCase("time,close\n202401300930,1\n202401301330,2")]
    [TestCase("time,close\n45321.3958333333,1\n45321.5625,2")]
    public void IntradayBars_KeepTheirTimeInUtc(string text) =>
        Assert.That(PriceText.Read(text).Spell(), Is.EqualTo("2024-01-30T09:30:00=1 2024-01-30T13:30:00=2"));

    [TestCase("utf-8", true, "Clôture")]
    [TestCase("utf-8", false, "Clo\u0302ture")]
    [TestCase("utf-16", true, "Clôture")]
    [TestCase("utf-16", false, "Clôture")]
    [TestCase("utf-16BE", true, "Clôture")]
    [TestCase("utf-32", true, "Clôture")]
    [TestCase("windows-1252", false, "Clôture")]
    [TestCase("windows-1250", false, "Závěr")]
    [TestCase("windows-1251", false, "Закрытие")]
    public void Encoding_IsFound(string name, bool hasMark, string heading)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        var reading = PriceText.Read([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes($"Date;X;{heading}\r\n2024-01-30;1;10,5\r\n" +
            "2024-01-31;2;11,25\r\n")]);

        Assert.That((reading.Spell(), reading.Column), Is.EqualTo((Expected, heading)));
    }

    [Test]
    public void PackedText_IsRead([Values] bool isZip)
    {
        using var packed = new MemoryStream();
        using (var zip = isZip ? new ZipArchive(packed, ZipArchiveMode.Create) : null)
        using (var stream = zip?.CreateEntry("a.csv").Open() ?? new GZipStream(packed, CompressionMode.Compress))
        {
            stream.Write("Date,Close\n2024-01-30,10.5\n2024-01-31,11.25"u8);
        }

        Assert.That(PriceText.Read(packed.ToArray()).Spell(), Is.EqualTo(Expected));
    }

    [Test]
    public void VendorsFiles_ReadAsExpected()
    {
        var rows = File.ReadLines(TestFiles.Prices("downloads/expected.tsv")).Skip(1).Select(line => line.Split('\t')).ToList();

        Assert.That(rows, Is.Not.Empty);
        foreach (var row in rows)
        {
            var series = PriceFile.Read(TestFiles.Prices($"downloads/{row[0]}"), new() { Ticker = row[1].Split(' ').ElementAtOrDefault(1) }).Series;
            Assert.That(
                ((double)series.Count, Stamp.Format(series.Times[0]), series.Closes[0], Stamp.Format(series.Times[^1]), series.Closes[^1]),
                Is.EqualTo((TestFiles.Number(row[2]), row[3], TestFiles.Number(row[4]), row[5], TestFiles.Number(row[6]))),
                row[0]);
        }
    }

    [Test]
    public void Sample_IsTheFileInData() => Assert.That(PriceFile.Sample().Spell(), Is.EqualTo(PriceFile.Read(TestFiles.Sample).Spell()));
}

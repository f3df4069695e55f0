using System.IO.Compression;
using DlpSmpc;

namespace DlpSmpcResearch.Tests.PriceFiles;

public sealed class LeanDailyTests
{
    private TempFolder _data;

    /// <summary>OLD lists on 3 January, becomes NEW after the 4th and splits 2 for 1 after the 5th. Other companies use both tickers at other times.</summary>
    [SetUp]
    public void WriteDataFolder()
    {
        _data = new TempFolder();
        Zip("equity/usa/daily/old.zip", "old.csv", "20240102 00:00,1,1,1,70000,9\n20240103 00:00,1,1,1,200000,9\n20240104 00:00,1,1,1,210000,9\n" +
            "20240105 00:00,1,1,1,70000,9");
        Zip("equity/usa/daily/new.zip", "new.csv", "20240104 00:00,1,1,1,30000,9\n20240105 00:00,1,1,1,220000,9\n20240108 00:00,1,1,1,115000,9");
        _data.Write("equity/usa/map_files/new.csv", "20240103,old,Q\n20240104,old,Q\n20501231,new,Q\n");
        _data.Write("equity/usa/map_files/new.1.csv", "20200101,new,Q\n20240104,new,Q\n");
        _data.Write("equity/usa/factor_files/new.csv", "20240101,inf,1,1\n20240103,0.9,0.5,20\n20240105,1,0.5,22\n20501231,1,1,0\n");
    }

    [TearDown]
    public void DeleteDataFolder() => _data.Dispose();

    [Test]
    public void Equity_FollowsItsMapAndFactors([Values("new", "old")] string ticker) =>
        Assert.That(PriceFile.Read(_data[$"equity/usa/daily/{ticker}.zip"]).Spell(), Is.EqualTo("2024-01-03=9 2024-01-04=10.5 2024-01-05=11 " +
            "2024-01-08=11.5"));

    [Test]
    public void Close_IsRaw() =>
        Assert.That(PriceFile.Read(_data.Root, new() { Ticker = "NEW", Column = "close" }).Spell(), Is.EqualTo("2024-01-03=20 2024-01-04=21 " +
            "2024-01-05=22 2024-01-08=11.5"));

    [Test]
    public void PackedFactors_WinOverLooseOnes()
    {
        Zip("equity/usa/factor_files/factor_files_20240101.zip", "new.csv", "20240103,1,0.1,1\n20501231,1,1,0");
        Zip("equity/usa/factor_files/factor_files_20240201.zip", "new.csv", "20240103,1,0.25,1\n20501231,1,1,0");

        Assert.That(PriceFile.Read(_data.Root, new() { Ticker = "NEW" }).Series.Closes[0], Is.EqualTo(5));
    }

    [Test]
    public void MissingFiles_AreReported()
    {
        File.Delete(_data["equity/usa/factor_files/new.csv"]);
        File.Delete(_data["equity/usa/daily/old.zip"]);

        Assert.That(PriceFile.Read(_data.Root, new() { Ticker = "NEW" }).Warnings, Has.Some.Contain("no factor file").And.Some.Contain("old.zip " +
            "is missing"));
    }

    [Test]
    public void DamagedFactorFile_IsRefused()
    {
        _data.Write("equity/usa/factor_files/new.csv", "20240103,half,1,1");

        Assert.That(() => PriceFile.Read(_data.Root, new() { Ticker = "NEW" }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contain("factor file"));
    }

    [TestCase("trade", "20240106 00:00,1,1,1,10.5,9", 10.5)]
    [TestCase("quote", "20240106 00:00,1,1,1,10,9,1,1,1,10.5,9", 10.25)]
    [TestCase("quote", "20240106 00:00,,,,,0,1,1,1,10.5,9", 10.5)]
    public void Crypto_GivesTheCloseOrTheMiddle(string kind, string bar, double close)
    {
        var path = Zip($"crypto/coinbase/daily/btcusd_{kind}.zip", "btcusd.csv", bar);

        Assert.That(PriceFile.Read(path).Series.Closes.ToArray(), Is.EqualTo(new[] { close }));
    }

    private string Zip(string name, string entry, string text)
    {
        using var zip = new ZipArchive(File.Create(_data.Write(name, "")), ZipArchiveMode.Create);
        using var writer = new StreamWriter(zip.CreateEntry(entry).Open());
        writer.Write(text);
        return _data[name];
    }
}

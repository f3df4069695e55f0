using DlpSmpc;
using DlpSmpcResearch;
using DlpSmpcResearch.PriceFiles;

namespace Cli.Tests;

/// <summary>Every test here talks to its own <see cref="LocalExchange"/> and to nothing else.</summary>
public class DataDownloadTests
{
    private static readonly DateTime Listed = new(2018, 3, 5);
    private static readonly DateTime Now = new(2021, 6, 10, 15, 0, 0);

    [TestCase("coinbase", "btc-usd", "coinbase-btc-usd")]
    [TestCase("binance", "BTC/USDT", "binance-btcusdt")]
    public void Download_PagesThroughEveryFinishedDay(string name, string symbol, string file)
    {
        using var exchange = new LocalExchange(Listed, Now);
        using var folder = new TempFolder();

        // This machine's clock is years ahead of the server's, whose unfinished candle must still be left out.
        Tool.Json("data", "download", name, symbol, "--base-url", exchange.Address, "--data-folder", folder.Root);

        var days = Enumerable.Range(0, (Now - Listed).Days).Select(i => Listed.AddDays(i)).ToArray();
        var series = PriceFile.Read(folder[$"prices/{file}.csv"]).Series;
        Assert.That(series.Times.ToArray(), Is.EqualTo(days));
        Assert.That(series.Closes.ToArray(), Is.EqualTo(days.Select(LocalExchange.Close)));
    }

    [Test]
    public void Period_EndsYesterdayAtTheLatest()
    {
        using var exchange = new LocalExchange(Listed, Now);

        var series = Download(exchange, [], utcNow: new DateTime(2020, 1, 3, 23, 59, 0)).Series;

        Assert.That(series.Times.ToArray().Select(Stamp.Format), Is.EqualTo(new[] { "2020-01-01", "2020-01-02" }));
    }

    [Test]
    public void PassingFaults_AreRetriedAfterTheWaitAskedFor()
    {
        using var exchange = new LocalExchange(Listed, Now);
        exchange.Script.Enqueue((429, "Retry-After: 7\r\n", ""));
        exchange.Script.Enqueue((503, "", ""));
        exchange.Script.Enqueue((0, "", ""));
        List<double> waits = [];

        Assert.That(Download(exchange, waits, Now).Series.Count, Is.EqualTo(366));
        Assert.That(waits, Is.EqualTo(new[] { 7, 2, 4, 0.15 }));
    }

    [TestCase(500, "", "", 5, "5 times in a row")]
    [TestCase(418, "Retry-After: 120\r\n", "", 1, "banned")]
    [TestCase(429, "Retry-After: 3600\r\n", "", 1, "3600 s")]
    [TestCase(400, "", "Invalid symbol.", 1, "Invalid symbol.")]
    [TestCase(302, "Location: /elsewhere\r\n", "", 1, "302")]
    [TestCase(200, "", "<html>", 1, "no list of daily candles")]
    [TestCase(200, "", "[[1577836800,1]]", 1, "no list of daily candles")]
    [TestCase(200, "", "[[1577836860,1,1,1,1]]", 1, "no list of daily candles")]
    public void LastingFault_IsRefused(int status, string headers, string body, int requests, string cause)
    {
        using var exchange = new LocalExchange(Listed, Now);
        for (var i = 0; i < 9; i++)
        {
            exchange.Script.Enqueue((status, headers, body));
        }

        Assert.That(() => Download(exchange, [], Now), Throws.TypeOf<InvalidInputException>().With.Message.Contain(cause));
        Assert.That(exchange.Requests, Is.EqualTo(requests));
    }

    [Test]
    public void ExistingFile_SurvivesARefusalAndAFailedPage()
    {
        using var exchange = new LocalExchange(Listed, Now);
        using var folder = new TempFolder();
        string[] args = ["data", "download", "binance", "BTCUSDT", "--base-url", exchange.Address, "--out", folder.Write("a.csv", "mine")];
        exchange.Script.Enqueue(null);
        exchange.Script.Enqueue((403, "", ""));

        Tool.AssertRefuses("--overwrite", args);
        Assert.That(exchange.Requests, Is.Zero);
        Tool.AssertRefuses("403", [.. args, "--overwrite"]);
        Assert.That(Directory.GetFiles(folder.Root).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
    }

    [TestCase("coinbase or binance", "kraken", "BTC-USD")]
    [TestCase("must be a pair", "coinbase", "BTC USD?")]
    [TestCase("Check the symbol", "coinbase", "BTCUSD")]
    [TestCase("is after --to", "coinbase", "BTC-USD", "--from", "2020-02-01", "--to", "2020-01-01")]
    [TestCase("no finished daily candles", "coinbase", "BTC-USD", "--to", "2015-01-01")]
    public void BadRequest_IsRefused(string cause, params string[] args)
    {
        using var exchange = new LocalExchange(Listed, Now);
        using var folder = new TempFolder();

        Tool.AssertRefuses(cause, ["data", "download", .. args, "--base-url", exchange.Address, "--out", folder["a.csv"]]);
    }

    private static PriceReading Download(LocalExchange exchange, List<double> waits, DateTime utcNow)
    {
        using var client = new ExchangeClient(exchange.Address, CancellationToken.None) { Wait = time => waits.Add(time.TotalSeconds) };
        return CandleDownload.Run(CandleSource.Create("coinbase", "BTC-USD"), client, new DateTime(2020, 1, 1), new DateTime(2020, 12, 31), utcNow);
    }
}

using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>The price reader against the engine, on the daily zips that come with LEAN.</summary>
[Category("Engine")]
public class DailyZipTests
{
    /// <summary>Splits and dividends, a reverse split (aig), changes of ticker (goog, googl, wm) and tickers used twice (aaa, fb, uso, bno, eem).</summary>
    private static readonly string[] Equities =
        ["aapl", "spy", "aig", "bac", "ibm", "iwm", "qqq", "goog", "googl", "wm", "aaa", "fb", "uso", "bno", "eem"];

    [Test]
    public void EveryClose_IsTheOneLeanDelivers()
    {
        var install = LeanInstall.Find();
        var zips = Equities.Select(ticker => $"equity/usa/daily/{ticker}.zip")
            .Concat(["crypto/coinbase/daily/btcusd_trade.zip", "crypto/coinbase/daily/btcusd_quote.zip"])
            .Select(zip => Path.Combine(install.Data, zip))
            .Where(File.Exists)
            .ToDictionary(Path.GetFileNameWithoutExtension);
        if (!zips.ContainsKey("aapl"))
        {
            Assert.Ignore("Needs LEAN's sample data: set LEAN_DATA.");
        }

        using var folder = new TempFolder();
        var parameters = new Dictionary<string, string> { ["equities"] = string.Join(' ', Equities.Where(zips.ContainsKey)) };
        var assembly = typeof(DailyCloseRecorder).Assembly.Location;
        var job = new LeanJob(folder.Root, assembly, install.Data, parameters) { TypeName = nameof(DailyCloseRecorder) };

        Assert.That(job.Run(install, CancellationToken.None).Failure, Is.Null);

        var delivered = File.ReadLines(Path.Combine(job.Storage, DailyCloseRecorder.Key))
            .Select(line => line.Split(','))
            .ToLookup(cells => cells[0], cells => (Day: Stamp.Parse("day", cells[1]), Close: TestFiles.Number(cells[2])));
        using (Assert.EnterMultipleScope())
        {
            foreach (var (ticker, zip) in zips)
            {
                var reading = PriceFile.Read(zip);
                var read = reading.Series.Times.ToArray().Zip(reading.Series.Closes.ToArray())
                    .Where(bar => bar.First >= DailyCloseRecorder.First && bar.First <= DailyCloseRecorder.Last)
                    .ToArray();

                // Where an earlier ticker's zip is missing (bac was nb), LEAN lets a few bars of the new ticker's former owner through.
                var from = reading.Warnings.Any(warning => warning.Contains("is missing", StringComparison.Ordinal)) ? read[0].First : default;
                Assert.That(read, Is.Not.Empty, ticker);
                Assert.That(read.Except(delivered[ticker]), Is.Empty, $"{ticker}: only in the reader");
                Assert.That(delivered[ticker].Where(bar => bar.Day >= from).Except(read), Is.Empty, $"{ticker}: only in LEAN");
                TestContext.Out.WriteLine($"{ticker}: {read.Length} closes");
            }
        }
    }
}

using System.IO.Compression;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>A temporary folder in which the engine runs the algorithm, on LEAN's sample data or on data that the test writes.</summary>
internal sealed class Lab : IDisposable
{
    public static readonly DateTime CryptoStart = new(2021, 1, 1);

    private static readonly string[] Databases = ["market-hours/market-hours-database.json", "symbol-properties/symbol-properties-database.csv"];

    private readonly TempFolder _folder = new();
    private string _data = Install.Data;

    public Lab()
    {
        RequireSample(Databases);

        // LEAN finds an algorithm's libraries only beside its launcher or among its plug-ins.
        Directory.CreateDirectory(_folder["plugins"]);
        foreach (var path in Directory.GetFiles(AppContext.BaseDirectory, "DlpSmpc*.dll").Append(typeof(Assert).Assembly.Location))
        {
            File.Copy(path, _folder["plugins/" + Path.GetFileName(path)]);
        }
    }

    public static LeanInstall Install { get; } = LeanInstall.Find();

    /// <summary>No run should come near this, even on a busy machine.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(10);

    public TempFolder Folder => _folder;

    /// <summary>Skips the test unless LEAN_DATA has these files of LEAN's sample data.</summary>
    public static void RequireSample(params string[] names)
    {
        if (names.FirstOrDefault(name => !File.Exists(Path.Combine(Install.Data, name))) is { } missing)
        {
            Assert.Ignore($"Needs LEAN's {missing}: set LEAN_DATA to the Data folder of LEAN's repository.");
        }
    }

    /// <summary>Switches to a data folder of the lab's own, and writes a file there.</summary>
    public void WriteData(string name, string text)
    {
        _data = _folder["data"];
        foreach (var database in Databases.Where(database => !File.Exists(Path.Combine(_data, database))))
        {
            _folder.Write("data/" + database, File.ReadAllText(Path.Combine(Install.Data, database)));
        }

        _folder.Write("data/" + name, text);
    }

    /// <summary>Writes daily trades, and quotes 0.01% either side, from <see cref="CryptoStart"/>.</summary>
    /// <param name="folder">Such as "crypto/kraken".</param>
    /// <param name="ticker">In lower case.</param>
    /// <param name="closes">The closes.</param>
    public void WriteCrypto(string folder, string ticker, IEnumerable<double> closes)
    {
        static string Flat(double price) => FormattableString.Invariant($"{price:F2},{price:F2},{price:F2},{price:F2},1000");
        foreach (var kind in new[] { "trade", "quote" })
        {
            var name = $"{folder}/daily/{ticker}_{kind}.zip";
            WriteData(name, "");
            using var zip = new ZipArchive(File.Create(Path.Combine(_data, name)), ZipArchiveMode.Create);
            using var writer = new StreamWriter(zip.CreateEntry(ticker + ".csv").Open());
            foreach (var (day, close) in closes.Index())
            {
                var prices = kind == "trade" ? Flat(close) : $"{Flat(close * 0.9999)},{Flat(close * 1.0001)}";
                writer.WriteLine(FormattableString.Invariant($"{CryptoStart.AddDays(day):yyyyMMdd} 00:00,{prices}"));
            }
        }
    }

    /// <summary>A job for one of the algorithms in Probes/, or for a shipped one. The parameters read "name=value name=value".</summary>
    public LeanJob Job(string parameters, string typeName = nameof(AuditedAlgorithm), Dictionary<string, object> overrides = null)
    {
        var assembly = typeName.StartsWith("DlpSmpc", StringComparison.Ordinal) ? typeName + ".dll" : "DlpSmpcLean.Tests.dll";
        return new LeanJob(_folder.Root, Path.Combine(AppContext.BaseDirectory, assembly), _data, EveryOption.Pairs(parameters))
        {
            TypeName = typeName,
            Overrides = new Dictionary<string, object>(overrides ?? []) { ["plugin-directory"] = _folder["plugins"] },
        };
    }

    /// <summary>Runs a backtest that is expected to stop, and returns why.</summary>
    public string Fail(string parameters, string typeName = "DlpSmpcAlgorithm") => Finish(Job(parameters, typeName)).Failure;

    /// <summary>Runs a backtest that is expected to complete.</summary>
    public Outcome Run(string parameters, string typeName = nameof(AuditedAlgorithm), Dictionary<string, object> overrides = null)
    {
        Array.ForEach(Directory.GetFiles(_folder.Root, "*.jsonl"), File.Delete);
        var job = Job(parameters + " path-key=path.csv", typeName, overrides);
        var results = Finish(job);
        Assert.That(results.Failure, Is.Null);
        var path = Path.Combine(job.Storage, "path.csv");
        var isBasket = typeName.Contains("Basket", StringComparison.Ordinal);
        return new Outcome(
            results, File.Exists(path) ? LeanPathRow.ReadAll(path) : [], Journal.Read<BarEntry>(_folder.Root), Journal.Read<OrderEntry>(_folder.Root),
            File.ReadAllText(Path.Combine(job.Results, "log.txt")),
            new TraderSettings(new ParameterReader(job.Parameters), isLive: false, isBasket).Sizer);
    }

    public void Dispose() => _folder.Dispose();

    private static LeanResults Finish(LeanJob job)
    {
        using var deadline = new CancellationTokenSource(Patience);
        return job.Run(Install, deadline.Token);
    }
}

/// <summary>All that a backtest left behind.</summary>
internal sealed record Outcome(LeanResults Results, LeanPathRow[] Path, BarEntry[] Bars, OrderEntry[] Orders, string Log, OrderSizer Limits)
{
    /// <summary>The journal's bars that have a row in the path. LEAN may deliver the bar before the first as well.</summary>
    public BarEntry[] TradedBars => Bars[^Path.Length..];

    /// <summary>
    /// For each close but the last, how far the position that met the next bar is from the close's target, less the band and one lot,
    /// as a fraction of equity at that close's price. At most 0 where the target was held.
    /// </summary>
    public double[] Misses()
    {
        var bars = TradedBars;
        return [.. bars.Zip(bars.Skip(1), Path).Select(step =>
        {
            var (bar, next, row) = step;

            // The one split in these tests is Apple's seven for one.
            var split = Math.Max(1, Math.Round(bar.Close / next.Close / 7) * 7);
            return (Math.Abs(next.Held / split * bar.Price - Limits.Target(row.Exposure) * bar.Equity) - bar.Lot * bar.Price) / bar.Equity - Limits.Band;
        })];
    }

    public void AssertClean()
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That((Results.InvalidOrders, Results.MarginCalls), Is.EqualTo((0, 0)), "invalid orders and margin calls");
            Assert.That(Results.RuntimeStatistics["Rejected orders"], Is.EqualTo("0"));
            Assert.That(Misses().Max(), Is.LessThanOrEqualTo(0), "the worst miss beyond the band and one lot");
        }
    }
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A temporary folder with a LEAN data folder for price files alone, so that a run needs nothing from LEAN_DATA.</summary>
internal sealed class LeanWorkspace : IDisposable
{
    public LeanWorkspace(LeanInstall install)
    {
        // LEAN won't start without its two databases, but a price file brings its own entries. The one here is for LEAN's SPY benchmark.
        Write("market-hours/market-hours-database.json", """{"entries":{"Equity-usa-[*]":{"dataTimeZone":"UTC","exchangeTimeZone":"UTC"}}}""");
        Write("symbol-properties/symbol-properties-database.csv", "market,symbol,type\n");

        // The risk-free rate in LEAN's own ratios. Without the file LEAN takes 1%.
        const string rates = "alternative/interest-rate/usa/interest-rate.csv";
        if (File.Exists(Path.Combine(install.Data, rates)))
        {
            Write(rates, File.ReadAllText(Path.Combine(install.Data, rates)));
        }
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("dlpsmpc-lean-").FullName;

    public string Data => Path.Combine(Folder, "data");

    /// <summary>Writes the closes from index <paramref name="first"/> to <paramref name="last"/> as the price file <paramref name="name"/>.</summary>
    public void AddPrices(string name, PriceSeries prices, int first, int last)
    {
        var part = PriceSeries.Own(prices.Name, prices.Times[first..(last + 1)].ToArray(), prices.Closes[first..(last + 1)].ToArray());
        if (part.Closes.ContainsAnyExceptInRange(1e-12, 1e12))
        {
            throw new InvalidInputException($"LEAN takes prices from 1e-12 to 1e12, and {prices.Name} has some outside that. Use --engine ideal.");
        }

        CanonicalFile.Write(CanonicalFile.PathOf(Data, name), part, overwrite: true);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private void Write(string name, string text) => AtomicFile.Write(Path.Combine(Data, name), writer => writer.Write(text));
}

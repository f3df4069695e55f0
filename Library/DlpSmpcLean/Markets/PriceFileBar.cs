#nullable enable
using System;
using System.IO;
using System.Linq;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Data;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>
/// One close of a price file, as LEAN custom data. The file is prices/NAME.csv in LEAN's data folder or, failing that,
/// in the object store under that key in lower case. Add it with <see cref="Subscribe(QCAlgorithm, string)"/>.
/// </summary>
public sealed class PriceFileBar : BaseData
{
    /// <summary>LEAN reads a whole file through one instance, which so learns the header.</summary>
    private PriceRows? _rows;

    /// <summary>The close with every digit that the file has. <see cref="BaseData.Value"/> keeps 15.</summary>
    public double Close { get; set; }

    /// <summary>When the close becomes known: the end of its day in UTC, or for intraday rows the time in the file.</summary>
    public override DateTime EndTime { get; set; }

    /// <summary>
    /// Checks a price file and adds it as a security that fills any amount at the close, long or short.
    /// Set the algorithm's cash first, and its time zone to UTC.
    /// </summary>
    /// <param name="algorithm">The algorithm, in its Initialize.</param>
    /// <param name="name">The file's name without ".csv", in any case.</param>
    public static Security Subscribe(QCAlgorithm algorithm, string name) => Subscribe(algorithm, Load(algorithm, name));

    /// <inheritdoc />
    public override SubscriptionDataSource GetSource(SubscriptionDataConfig config, DateTime date, bool isLiveMode) =>
        FindLocal(config.Symbol.Value) is { } path
            ? new SubscriptionDataSource(path, SubscriptionTransportMedium.LocalFile)
            : new SubscriptionDataSource(StoreKey(config.Symbol.Value), SubscriptionTransportMedium.ObjectStore);

    /// <inheritdoc />
    public override BaseData? Reader(SubscriptionDataConfig config, string line, DateTime date, bool isLiveMode)
    {
        _rows ??= new PriceRows(config.Symbol.Value);
        return _rows.Read(line) is { } close
            ? new PriceFileBar
            {
                Symbol = config.Symbol,
                Time = close.Stamp,
                EndTime = KnownAt(close.Stamp, config.Resolution == Resolution.Daily),
                Close = close.Price,
                Value = (decimal)close.Price,
            }
            : null;
    }

    /// <inheritdoc />
    public override BaseData Clone() => (BaseData)MemberwiseClone();

    /// <inheritdoc />
    public override Resolution DefaultResolution() => Resolution.Daily;

    /// <inheritdoc />
    public override NodaTime.DateTimeZone DataTimeZone() => TimeZones.Utc;

    internal static DateTime KnownAt(DateTime stamp, bool isDaily) => isDaily ? stamp.AddDays(1) : stamp;

    internal static PriceTable Load(QCAlgorithm algorithm, string name)
    {
        if (name.Length == 0 || !name.All(letter => char.IsLetterOrDigit(letter) || "-_.=^".Contains(letter)))
        {
            throw new InvalidInputException(
                $"asset must be the name of a file in the data folder's prices/, with no folder or spaces, but is \"{name}\".");
        }

        var path = FindLocal(name) ?? (algorithm.ObjectStore.ContainsKey(StoreKey(name)) ? algorithm.ObjectStore.GetFilePath(StoreKey(name)) : null);
        return path is not null
            ? new PriceTable(name, File.ReadLines(path))
            : throw new InvalidInputException(
                $"There is no price file prices/{name}.csv in the data folder or the object store. `dlpsmpc data import FILE` makes one. " +
                "To trade LEAN's own data instead, set asset-type to equity, crypto or crypto-future.");
    }

    internal static Security Subscribe(QCAlgorithm algorithm, PriceTable table)
    {
        // A lot is never worth more than 1e-12 of the opening cash, whatever the scale of the prices.
        var unitsAtPeak = Math.Max(1, (double)algorithm.Portfolio.TotalPortfolioValue) / table.Closes.Max(close => close.Price);
        var lot = (decimal)Math.Pow(10, Math.Min(0, Math.Floor(Math.Log10(unitsAtPeak)) - 12));
        var properties = new SymbolProperties(table.Name, algorithm.AccountCurrency, 1, 1e-12m, lot, table.Name);
        var resolution = table.IsDaily ? Resolution.Daily : Resolution.Minute;
        var security = algorithm.AddData<PriceFileBar>(
            table.Name.ToUpperInvariant(), properties, SecurityExchangeHours.AlwaysOpen(TimeZones.Utc), resolution);
        security.SetBuyingPowerModel(new IdealMargin());
        return security;
    }

    private static string StoreKey(string name) => $"prices/{name.ToLowerInvariant()}.csv";

    /// <summary>LEAN puts tickers in upper case, so the file is found whatever its case.</summary>
    private static string? FindLocal(string name)
    {
        var folder = Path.Combine(Globals.DataFolder, "prices");
        var paths = Directory.Exists(folder)
            ? Directory.GetFiles(folder).Where(path => Path.GetFileName(path).Equals(name + ".csv", StringComparison.OrdinalIgnoreCase)).ToArray()
            : Array.Empty<string>();
        return paths.Length <= 1
            ? paths.FirstOrDefault()
            : throw new InvalidInputException($"{paths[0]} and {paths[1]} differ only in case, which LEAN can't tell apart. Rename one.");
    }

    /// <summary>Calls for margin only when equity falls below 1% of the position, and takes any order.</summary>
    private sealed class IdealMargin : SecurityMarginModel
    {
        public IdealMargin()
            : base(leverage: 100)
        {
        }

        /// <summary>LEAN's check multiplies two quantities, which overflows for a large account in a very cheap coin.</summary>
        public override HasSufficientBuyingPowerForOrderResult HasSufficientBuyingPowerForOrder(HasSufficientBuyingPowerForOrderParameters parameters) =>
            parameters.Sufficient();
    }
}

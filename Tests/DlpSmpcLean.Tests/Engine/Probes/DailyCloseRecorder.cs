using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Data;

namespace DlpSmpcLean.Tests;

/// <summary>Stores every daily close that LEAN delivers for the parameter "equities" and for Coinbase's BTCUSD, as lines of ticker, day and close.</summary>
public sealed class DailyCloseRecorder : QCAlgorithm
{
    public const string Key = "closes.csv";

    public static readonly DateTime First = new(1998, 1, 1);
    public static readonly DateTime Last = new(2021, 3, 31);

    private readonly Dictionary<Symbol, string> _tickers = [];
    private readonly List<string> _lines = [];

    public override void Initialize()
    {
        SetStartDate(First);
        SetEndDate(Last);
        SetBenchmark(_ => 1);
        foreach (var ticker in GetParameter("equities").Split(' '))
        {
            _tickers[AddEquity(ticker, Resolution.Daily, fillForward: false).Symbol] = ticker;
        }

        _tickers[AddCrypto("BTCUSD", Resolution.Daily, Market.Coinbase, fillForward: false).Symbol] = "btcusd_trade";
    }

    public override void OnData(Slice slice)
    {
        _lines.AddRange(slice.Bars.Values.Select(bar => Line(_tickers[bar.Symbol], bar)));
        _lines.AddRange(slice.QuoteBars.Values.Select(bar => Line("btcusd_quote", bar)));
    }

    public override void OnEndOfAlgorithm() => ObjectStore.Save(Key, string.Join('\n', _lines));

    private static string Line(string ticker, BaseData bar) => FormattableString.Invariant($"{ticker},{bar.Time:yyyy-MM-dd},{(double)bar.Value}");
}

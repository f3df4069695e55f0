using System.Text.Json;
using QuantConnect.Algorithm;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcLean.Tests;

/// <summary>
/// A daily equity backtest whose trader is thrown away 20 times and started again from the object store, as a live restart would.
/// It stays down for 0 to 9 bars, and hears nothing of them or of their splits and dividends.
/// </summary>
public class RestartingAlgorithm : QCAlgorithm
{
    /// <summary>A bar that a running trader isn't given.</summary>
    internal static readonly DateTime DroppedByFeed = new(2014, 12, 23);

    private TraderSettings _settings;
    private ObjectStateStore _store;
    private Venue _venue;
    private DlpSmpcTrader _trader;
    private int _bars, _restarts, _backAt;

    public override void Initialize()
    {
        _settings = new TraderSettings(new ParameterReader(GetParameters()), isLive: false);
        _store = new ObjectStateStore(this, null);
        _venue = new Venue(this, _settings);
        _trader = StartTrader();
        var symbol = _trader.Symbol;

        // Restarts take turns: just before the morning's order, just after it, and (in OnData) at a close.
        Schedule.On(DateRules.EveryDay(symbol), TimeRules.AfterMarketOpen(symbol, -40), () => RestartIfDue(0));
        Schedule.On(DateRules.EveryDay(symbol), TimeRules.AfterMarketOpen(symbol, -30), () => _trader?.Pulse());
        Schedule.On(DateRules.EveryDay(symbol), TimeRules.AfterMarketOpen(symbol, -20), () =>
        {
            StopIfDue(1);
            RestartIfDue(1);
            _trader?.Pulse();
        });
    }

    public override void OnData(Slice slice) => Journal.WriteBar(this, () =>
    {
        _bars += slice.Bars.Count;
        if (slice.Bars.Count > 0)
        {
            RestartIfDue(2);
        }

        if (Time.Date == DroppedByFeed)
        {
            return;
        }

        _trader?.Update(slice);
        if (slice.Bars.Count > 0 && _trader is not null)
        {
            using var saved = JsonDocument.Parse(File.ReadAllText(Directory.GetFiles("storage", "book-*", SearchOption.AllDirectories).Single()));
            var state = saved.RootElement.GetProperty("state");
            var tranche = state.GetProperty("tranches")[0];
            Journal.Write(new StateEntry(
                state.GetProperty("lastBar").GetDateTime(), tranche.GetProperty("weight").GetDouble(), tranche.GetProperty("long").GetDouble(), _restarts));
            StopIfDue(0);
            StopIfDue(2);
        }
    });

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);

    private DlpSmpcTrader StartTrader() => new(this, _settings, decision => _trader.SetHoldings(decision.Exposure), _store, _venue);

    private void StopIfDue(int turn)
    {
        if (_trader is not null && _restarts < 20 && _restarts % 3 == turn && _bars >= 12 * _restarts + 8)
        {
            (_trader, _backAt) = (null, _bars + (_restarts % 2 == 0 ? 9 - _restarts % 8 : 0));
        }
    }

    private void RestartIfDue(int turn)
    {
        if (_trader is null && _restarts % 3 == turn && _bars >= _backAt)
        {
            _trader = StartTrader();
            _restarts++;
        }
    }
}

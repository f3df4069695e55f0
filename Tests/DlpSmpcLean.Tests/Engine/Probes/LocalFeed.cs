using NodaTime;
using QuantConnect;
using QuantConnect.Data;
using QuantConnect.Data.Market;
using QuantConnect.Interfaces;

namespace DlpSmpcLean.Tests;

/// <summary>A live feed of one-second bars whose price is a function of the clock, so that every process sees the same market.</summary>
public sealed class LocalFeed : IDataQueueHandler
{
    public bool IsConnected => true;

    public IEnumerator<BaseData> Subscribe(SubscriptionDataConfig dataConfig, EventHandler newDataAvailableHandler)
    {
        for (var end = DateTime.UtcNow.RoundDown(Time.OneSecond).AddSeconds(1); ; end = end.AddSeconds(1))
        {
            while (dataConfig.Type != typeof(TradeBar) || DateTime.UtcNow < end)
            {
                yield return null;
            }

            yield return Bar(dataConfig.Symbol, end);
        }
    }

    public void Unsubscribe(SubscriptionDataConfig dataConfig)
    {
    }

    public void SetJob(QuantConnect.Packets.LiveNodePacket job)
    {
    }

    public void Dispose()
    {
    }

    internal static decimal Close(DateTime end)
    {
        var seconds = (end - DateTime.UnixEpoch).TotalSeconds;
        return Math.Round((decimal)(10_000 * Math.Exp(0.15 * Math.Sin(seconds / 2) + 0.02 * Math.Sin(1.7 * seconds))), 2);
    }

    internal static TradeBar Bar(Symbol symbol, DateTime end)
    {
        var close = Close(end);
        return new TradeBar(end.AddSeconds(-1), symbol, close, close, close, close, 1, Time.OneSecond);
    }
}

/// <summary>The past of <see cref="LocalFeed"/>.</summary>
public sealed class LocalHistory : HistoryProviderBase
{
    public override int DataPointCount => 0;

    public override void Initialize(HistoryProviderInitializeParameters parameters)
    {
    }

    public override IEnumerable<Slice> GetHistory(IEnumerable<HistoryRequest> requests, DateTimeZone sliceTimeZone)
    {
        foreach (var request in requests.Where(request => request.DataType == typeof(TradeBar) && request.Resolution == Resolution.Second))
        {
            for (var end = request.StartTimeUtc.RoundDown(Time.OneSecond).AddSeconds(1); end <= request.EndTimeUtc; end = end.AddSeconds(1))
            {
                yield return new Slice(end.ConvertFromUtc(sliceTimeZone), new List<BaseData> { LocalFeed.Bar(request.Symbol, end) }, end);
            }
        }
    }
}

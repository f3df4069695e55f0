#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Data;
using QuantConnect.Data.Market;
using QuantConnect.Securities;

namespace DlpSmpcLean;

/// <summary>One security's closes at the strategy's period: out of slices as they come, and out of history.</summary>
internal sealed class CloseFeed : ICloseHistory
{
    private readonly QCAlgorithm _algorithm;
    private readonly Security _security;
    private readonly Resolution _resolution;
    private readonly TimeSpan _longestLull;
    private readonly PriceTable? _table;

    /// <summary>Creates the feed of a LEAN equity, crypto pair or perpetual future.</summary>
    /// <param name="algorithm">The algorithm.</param>
    /// <param name="security">The security, added without fill-forward.</param>
    /// <param name="resolution">The strategy's period.</param>
    /// <param name="isRaw">Whether its prices jump at splits and dividends.</param>
    /// <param name="longestLull">The longest time without a trade that is no cause for alarm.</param>
    public CloseFeed(QCAlgorithm algorithm, Security security, Resolution resolution, bool isRaw, TimeSpan longestLull) =>
        (_algorithm, _security, _resolution, IsRaw, _longestLull) = (algorithm, security, resolution, isRaw, longestLull);

    /// <summary>Creates the feed of a price file.</summary>
    public CloseFeed(QCAlgorithm algorithm, Security security, PriceTable table)
        : this(algorithm, security, table.IsDaily ? Resolution.Daily : Resolution.Minute, false, TimeSpan.Zero) => _table = table;

    public bool IsDaily => _resolution == Resolution.Daily;

    /// <summary>The stamp that a bar ending now would have.</summary>
    public DateTime Now => IsDaily ? Local(_algorithm.UtcTime).Date : _algorithm.UtcTime;

    public bool IsRaw { get; }

    private SecurityExchangeHours Hours => _security.Exchange.Hours;

    /// <summary>The slice's traded close. A split or dividend puts the symbol in a slice that has none.</summary>
    public DatedClose? Find(Slice slice)
    {
        if (_table is not null)
        {
            return slice.Get<PriceFileBar>().TryGetValue(_security.Symbol, out var row) ? new DatedClose(row.Time, row.Close) : null;
        }

        return slice.Bars.TryGetValue(_security.Symbol, out var bar) && !bar.IsFillForward ? new DatedClose(StampOf(bar), (double)bar.Close) : null;
    }

    /// <summary>Tells the book of the slice's splits and dividends, if the prices don't already allow for them. Returns whether there was a split.</summary>
    public bool Announce(Slice slice, BookKeeper book)
    {
        var isSplit = false;
        if (IsRaw && slice.Splits.TryGetValue(_security.Symbol, out var split) && split.Type == SplitType.SplitOccurred)
        {
            book.Announce(split.Time, (double)split.SplitFactor);
            isSplit = true;
        }

        if (IsRaw && slice.Dividends.TryGetValue(_security.Symbol, out var dividend) && dividend.ReferencePrice > dividend.Distribution)
        {
            book.Announce(dividend.Time, (double)(1 - dividend.Distribution / dividend.ReferencePrice));
        }

        return isSplit;
    }

    public IReadOnlyList<DatedClose> Read(DateTime from, int earlier)
    {
        var closes = _table?.Closes.TakeWhile(close => PriceFileBar.KnownAt(close.Stamp, IsDaily) <= _algorithm.UtcTime).ToList()
            ?? Request(from, earlier);
        return closes.Skip(closes.Count(close => close.Stamp < from) - earlier).ToList();
    }

    public BarGap Between(DateTime earlier, DateTime later)
    {
        if (_table is not null || NextStamp(earlier) >= later)
        {
            return BarGap.None;
        }

        return IsDaily || IsOpenForLonger(Local(earlier), Local(later), _longestLull + _resolution.ToTimeSpan()) ? BarGap.Missing : BarGap.Lull;
    }

    /// <summary>Whether the calendar says that a later bar has ended, at least this long ago.</summary>
    public bool IsSuperseded(DateTime stamp, TimeSpan ago = default)
    {
        var (next, then) = (NextStamp(stamp), _algorithm.UtcTime - ago);
        return !IsDaily ? next <= then : (Hours.IsMarketAlwaysOpen ? next.AddDays(1) : Hours.GetLastDailyMarketClose(next, false)) <= Local(then);
    }

    /// <summary>Whether the security has no price, or the market has traded for longer than this since its last one.</summary>
    public bool IsPriceOlderThan(TimeSpan age) =>
        _security.Price <= 0 || _security.GetLastData() is not { } last || IsOpenForLonger(last.EndTime, Local(_algorithm.UtcTime), age);

    /// <summary>Asks for ever more bars until enough come back before the stamp: history has holes, and may be cut short without notice.</summary>
    private List<DatedClose> Request(DateTime from, int earlier)
    {
        var end = IsDaily ? from : Local(from);
        for (var reach = 1; ; reach *= 4)
        {
            var bars = Math.Min(reach * (earlier + 2), IsDaily ? 20_000 : 2_000_000);
            var start = Time.GetStartTimeForTradeBars(Hours, end, _resolution.ToTimeSpan(), bars, false, Hours.TimeZone, false);
            var closes = Request(start);
            if (reach == 16 || closes.Count(close => close.Stamp < from) >= earlier)
            {
                return closes;
            }
        }
    }

    private List<DatedClose> Request(DateTime start)
    {
        var bars = Bars(start, IsRaw ? DataNormalizationMode.Raw : null);
        var scaled = IsRaw ? Bars(start, DataNormalizationMode.ScaledRaw) : bars;

        // LEAN answers a request that fails with no bars. A raw close without its scale is as good as missing.
        return bars
            .Where(bar => scaled.ContainsKey(bar.Key))
            .Select(bar => new DatedClose(bar.Key, (double)bar.Value, (double)(scaled[bar.Key] / bar.Value)))
            .OrderBy(close => close.Stamp)
            .ToList();
    }

    private Dictionary<DateTime, decimal> Bars(DateTime start, DataNormalizationMode? mode)
    {
        var closes = new Dictionary<DateTime, decimal>();
        var first = start.ConvertTo(Hours.TimeZone, _algorithm.TimeZone);
        var now = Local(_algorithm.UtcTime);
        var bars = first < _algorithm.Time
            ? _algorithm.History<TradeBar>(_security.Symbol, first, _algorithm.Time, _resolution, fillForward: false, dataNormalizationMode: mode)
            : Enumerable.Empty<TradeBar>();

        // A brokerage's history may end with the bar that is still open.
        foreach (var bar in bars.Where(bar => bar.EndTime <= now && bar.Close > 0))
        {
            closes[StampOf(bar)] = bar.Close;
        }

        return closes;
    }

    private DateTime StampOf(TradeBar bar) => IsDaily ? bar.Time.Date : bar.EndTime.ConvertToUtc(Hours.TimeZone);

    private DateTime Local(DateTime utc) => utc.ConvertFromUtc(Hours.TimeZone);

    private DateTime NextStamp(DateTime stamp)
    {
        var period = _resolution.ToTimeSpan();
        return IsDaily ? Hours.GetNextTradingDay(stamp) : (WhenOpen(Local(stamp)).RoundDown(period) + period).ConvertToUtc(Hours.TimeZone);
    }

    private DateTime WhenOpen(DateTime local) => Hours.IsOpen(local, false) ? local : Hours.GetNextMarketOpen(local, false);

    private bool IsOpenForLonger(DateTime from, DateTime to, TimeSpan limit)
    {
        while (limit >= TimeSpan.Zero && (from = WhenOpen(from)) < to)
        {
            var until = Hours.IsMarketAlwaysOpen ? to : Time.Min(to, Hours.GetNextMarketClose(from, false));
            (limit, from) = (limit - (until - from), until);
        }

        return limit < TimeSpan.Zero;
    }
}

using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Collects closes in a file's order and makes a series of them. With the right capacity, nothing is copied.</summary>
internal sealed class CloseList(int capacity)
{
    /// <summary>A day is 23 hours long when the clocks go forward, and closing times wander a little.</summary>
    private static readonly TimeSpan ShortestDay = TimeSpan.FromHours(22);

    /// <summary>The date of each stamp that is midnight in a zone other than UTC, by its time in UTC.</summary>
    private readonly Dictionary<long, long> _midnights = [];

    // Pages that are never written cost no memory, as when most rows are another ticker's.
    private DateTime[] _times = GC.AllocateUninitializedArray<DateTime>(Math.Max(capacity, 1));
    private double[] _closes = GC.AllocateUninitializedArray<double>(Math.Max(capacity, 1));
    private int[] _lines = GC.AllocateUninitializedArray<int>(Math.Max(capacity, 1));

    public int Count { get; private set; }

    /// <summary>Set by <see cref="ToSeries"/>.</summary>
    public LineTally Duplicates { get; } = new();

    /// <summary>Set by <see cref="ToSeries"/> if the rows ran neither oldest first nor newest first.</summary>
    public int? FirstLineOutOfOrder { get; private set; }

    public void Add(DateTime day, WrittenTime clock, double close, int line)
    {
        if (Count == _times.Length)
        {
            Resize(2 * Count);
        }

        var time = day.AddTicks(clock.Ticks - clock.ZoneMinutes * TimeSpan.TicksPerMinute);
        if (clock is { Ticks: 0, ZoneMinutes: not 0 })
        {
            _midnights[time.Ticks] = day.Ticks;
        }

        (_times[Count], _closes[Count], _lines[Count]) = (time, close, line);
        Count++;
    }

    /// <summary>Sorts the closes, gives daily ones their dates and drops exact duplicates. Two prices for one time are an error.</summary>
    public PriceSeries ToSeries(string name)
    {
        FirstLineOutOfOrder = Sort();
        if (IsDaily())
        {
            for (var i = 0; i < Count; i++)
            {
                _times[i] = _midnights.TryGetValue(_times[i].Ticks, out var own) ? new DateTime(own) : _times[i].Date;
            }

            Sort();
        }

        var kept = 1;
        for (var i = 1; i < Count; i++)
        {
            if (_times[i] != _times[kept - 1])
            {
                (_times[kept], _closes[kept], _lines[kept]) = (_times[i], _closes[i], _lines[i]);
                kept++;
                continue;
            }

            var (earlier, later) = _lines[i] < _lines[kept - 1] ? (i, kept - 1) : (kept - 1, i);
            if (_closes[earlier] != _closes[later])
            {
                throw new InvalidInputException($"line {_lines[later]}: a conflicting duplicate. {Stamp.Format(_times[i])} has the price " +
                    FormattableString.Invariant($"{_closes[later]} here and {_closes[earlier]} on line {_lines[earlier]}."));
            }

            Duplicates.Add(_lines[later]);
            _lines[kept - 1] = _lines[earlier];
        }

        Array.Resize(ref _times, kept);
        Array.Resize(ref _closes, kept);
        return PriceSeries.Own(name, _times, _closes);
    }

    private void Resize(int length)
    {
        Array.Resize(ref _times, length);
        Array.Resize(ref _closes, length);
        Array.Resize(ref _lines, length);
    }

    /// <summary>Returns the first line that goes against the file's direction, if any does.</summary>
    private int? Sort()
    {
        var direction = _times[Count - 1] >= _times[0] ? 1 : -1;
        var stray = 1;
        while (stray < Count && _times[stray].CompareTo(_times[stray - 1]) != -direction)
        {
            stray++;
        }

        if (stray < Count)
        {
            var line = _lines[stray];
            var order = Enumerable.Range(0, Count).ToArray();
            Array.Sort(_times, order, 0, Count);
            (_closes, _lines) = (Array.ConvertAll(order, i => _closes[i]), Array.ConvertAll(order, i => _lines[i]));
            return line;
        }

        if (direction < 0)
        {
            Array.Reverse(_times, 0, Count);
            Array.Reverse(_closes, 0, Count);
            Array.Reverse(_lines, 0, Count);
        }

        return null;
    }

    /// <summary>Whether over three in four of the steps between different times are a day or longer.</summary>
    private bool IsDaily()
    {
        int within = 0, across = 0;
        for (var i = 1; i < Count; i++)
        {
            var step = _times[i] - _times[i - 1];
            across += step >= ShortestDay ? 1 : 0;
            within += step < ShortestDay && step > TimeSpan.Zero ? 1 : 0;
        }

        return within == 0 || across > 3 * within;
    }
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>One asset's closes: at least one, in strictly rising order of time, all finite and above 0.</summary>
public sealed class PriceSeries
{
    private readonly DateTime[] _times;
    private readonly double[] _closes;

    /// <summary>Creates a series from copies of the times and closes.</summary>
    public PriceSeries(string name, IEnumerable<DateTime> times, IEnumerable<double> closes)
        : this(times.ToArray(), closes.ToArray(), name)
    {
    }

    private PriceSeries(DateTime[] times, double[] closes, string name)
    {
        if (times.Length != closes.Length || times.Length == 0)
        {
            throw new InvalidInputException(
                $"{name} needs one close for each time and at least one of each, but has {times.Length} times and {closes.Length} closes.");
        }

        for (var i = 0; i < times.Length; i++)
        {
            if (closes[i] is not (> 0 and <= double.MaxValue))
            {
                throw new InvalidInputException(
                    FormattableString.Invariant($"{name}: the close of {Stamp.Format(times[i])} must be finite and above 0, but is {closes[i]}."));
            }

            if (i > 0 && times[i] <= times[i - 1])
            {
                throw new InvalidInputException($"{name}: times must rise, but {Stamp.Format(times[i])} follows {Stamp.Format(times[i - 1])}.");
            }
        }

        (Name, _times, _closes) = (name, times, closes);
    }

    /// <summary>What messages and reports call the series.</summary>
    public string Name { get; }

    /// <summary>The number of closes.</summary>
    public int Count => _times.Length;

    /// <summary>Each close's date, or for intraday bars its time in UTC.</summary>
    public ReadOnlySpan<DateTime> Times => _times;

    /// <summary>The closes.</summary>
    public ReadOnlySpan<double> Closes => _closes;

    /// <summary>Creates a series without copying. The caller must not change the arrays afterwards.</summary>
    internal static PriceSeries Own(string name, DateTime[] times, double[] closes) => new(times, closes, name);

    /// <summary>The indices of the first close at or after <paramref name="from"/> and the last at or before <paramref name="to"/>.</summary>
    internal (int First, int Last) Locate(DateTime? from, DateTime? to, int leastCloses = 2)
    {
        if (from > to)
        {
            throw new InvalidInputException($"from ({Stamp.Format(from.Value)}) is after to ({Stamp.Format(to.Value.Date)}).");
        }

        var first = from is null ? 0 : Array.BinarySearch(_times, from.Value);
        var last = to is null ? Count - 1 : Array.BinarySearch(_times, to.Value);
        (first, last) = (first < 0 ? ~first : first, last < 0 ? ~last - 1 : last);
        if (last - first + 1 < leastCloses)
        {
            throw new InvalidInputException(
                $"Too little history: {Name} has {last - first + 1} close(s) in the chosen period and at least {leastCloses} are needed. " +
                $"It runs from {Stamp.Format(_times[0])} to {Stamp.Format(_times[^1])}.");
        }

        return (first, last);
    }
}

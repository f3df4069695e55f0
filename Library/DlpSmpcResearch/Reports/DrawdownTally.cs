namespace DlpSmpcResearch;

/// <summary>One spell below a peak.</summary>
/// <param name="Peak">The last close at the peak.</param>
/// <param name="Trough">The lowest close.</param>
/// <param name="End">The first close back at the peak, or the last close seen.</param>
/// <param name="Depth">The fall as a fraction of the peak.</param>
/// <param name="IsOver">Whether the peak was regained.</param>
internal readonly record struct Drawdown(DateTime Peak, DateTime Trough, DateTime End, double Depth, bool IsOver)
{
    public TimeSpan Length => End - Peak;
}

/// <summary>Follows an account's falls from its peaks, keeping only the deepest few.</summary>
internal sealed class DrawdownTally
{
    private const int Kept = 5;

    private List<Drawdown> _deepest = [];
    private Drawdown _current;
    private double _peak;

    public TimeSpan Longest { get; private set; }

    /// <summary>Deepest first, the one under way included.</summary>
    public IEnumerable<Drawdown> Deepest => _deepest.Append(_current).Where(spell => spell.Depth > 0).OrderByDescending(spell => spell.Depth).Take(Kept);

    /// <summary>Takes the next value and returns its fall from the peak.</summary>
    public double Add(DateTime time, double value)
    {
        var depth = value < _peak ? 1 - value / _peak : 0;
        _current = depth > _current.Depth ? _current with { Trough = time, End = time, Depth = depth } : _current with { End = time };
        Longest = _current.Depth > 0 && _current.Length > Longest ? _current.Length : Longest;
        if (depth > 0)
        {
            return depth;
        }

        if (_current.Depth > (_deepest.Count < Kept ? 0 : _deepest[^1].Depth))
        {
            _current = _current with { IsOver = true };
            _deepest = [.. Deepest];
        }

        (_peak, _current) = (value, new Drawdown(time, time, time, 0, false));
        return 0;
    }
}

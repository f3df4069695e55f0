namespace DlpSmpcResearch;

/// <summary>
/// A chart's line, gathered one point at a time in bounded space. A long one keeps its ends and the lowest and
/// highest point of each stretch, so no spike is lost. A value that isn't finite leaves a gap.
/// </summary>
internal sealed class Curve
{
    /// <summary>Up to this many points are all kept: over twenty years of daily bars.</summary>
    public const int MaxPoints = 6000;

    /// <summary>More than a chart has pixels across.</summary>
    private const int Stretches = 1500;

    private static readonly (double X, double Y) Unset = (double.NaN, double.NaN);

    private readonly List<(double X, double Y)> _kept = [];
    private readonly int _stretch;
    private (double X, double Y) _low = Unset, _high = Unset, _last;

    /// <summary>The points that the present stretch has yet to take. The first point is a stretch of its own, and so is always kept.</summary>
    private int _room = 1;

    /// <summary>Starts a curve that will be given at most <paramref name="count"/> points, in rising order of x.</summary>
    public Curve(int count) => _stretch = count <= MaxPoints ? 1 : (count - 1) / Stretches + 1;

    public static Curve Of(ReadOnlySpan<DateTime> times, Func<int, double> valueAt)
    {
        var curve = new Curve(times.Length);
        for (var i = 0; i < times.Length; i++)
        {
            curve.Add(times[i], valueAt(i));
        }

        return curve;
    }

    public static Curve Of(int count, Func<int, double> xAt, Func<int, double> valueAt)
    {
        var curve = new Curve(count);
        for (var i = 0; i < count; i++)
        {
            curve.Add(xAt(i), valueAt(i));
        }

        return curve;
    }

    /// <summary>A time as a position on <see cref="Axis.Time"/>: milliseconds since 1970.</summary>
    public static double Position(DateTime time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    public void Add(DateTime time, double y) => Add(Position(time), y);

    public void Add(double x, double y)
    {
        _last = (x, double.IsFinite(y) ? y : double.NaN);
        if (_last.Y < _low.Y || double.IsNaN(_low.Y))
        {
            _low = _last;
        }

        if (_last.Y > _high.Y || double.IsNaN(_high.Y))
        {
            _high = _last;
        }

        if (--_room == 0)
        {
            AppendExtremes(_kept);
            (_low, _high, _room) = (Unset, Unset, _stretch);
        }
    }

    /// <summary>The points to draw.</summary>
    public List<(double X, double Y)> Points()
    {
        List<(double X, double Y)> points = [.. _kept];
        if (!double.IsNaN(_low.X))
        {
            AppendExtremes(points);
        }

        if (points.Count > 0 && !points[^1].Equals(_last))
        {
            points.Add(_last);
        }

        return points;
    }

    private void AppendExtremes(List<(double X, double Y)> points)
    {
        var (earlier, later) = _low.X <= _high.X ? (_low, _high) : (_high, _low);
        points.Add(earlier);
        if (!later.Equals(earlier))
        {
            points.Add(later);
        }
    }
}

namespace DlpSmpcResearch;

/// <summary>
/// The mean and deviation of the latest values, in O(1) a bar on average. Nothing is ever subtracted from a sum, so a
/// calm stretch isn't drowned in the rounding left by a wild one: the window is the tail of one block plus the head of the next.
/// </summary>
internal sealed class RollingMoments(int window)
{
    private readonly double[] _block = new double[window];
    private readonly (double Sum, double Squares)[] _tails = new (double, double)[window + 1];
    private (double Sum, double Squares) _head;
    private int _filled;

    public bool IsFull { get; private set; }

    public double Mean => (_head.Sum + _tails[_filled].Sum) / window;

    /// <summary>The sample deviation, or 0 where the values differ by rounding alone.</summary>
    public double Deviation
    {
        get
        {
            var squares = _head.Squares + _tails[_filled].Squares;
            var spread = squares - window * Mean * Mean;
            return spread > 1e-10 * squares + 1e-28 * window ? Math.Sqrt(spread / (window - 1)) : 0;
        }
    }

    public void Add(double value)
    {
        _block[_filled++] = value;
        _head = (_head.Sum + value, _head.Squares + value * value);
        if (_filled < window)
        {
            return;
        }

        for (var i = window - 1; i >= 0; i--)
        {
            _tails[i] = (_tails[i + 1].Sum + _block[i], _tails[i + 1].Squares + _block[i] * _block[i]);
        }

        (_head, _filled, IsFull) = (default, 0, true);
    }
}

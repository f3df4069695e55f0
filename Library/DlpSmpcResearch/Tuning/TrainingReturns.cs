using System.Runtime.CompilerServices;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The asset's returns over a training period and the windows before it, for all threads. It holds none from later.</summary>
internal sealed class TrainingReturns
{
    private readonly double[] _returns;
    private readonly int _offset;

    public TrainingReturns(PriceSeries prices, int first, int last, int longestWindow)
    {
        _offset = Math.Max(0, first - longestWindow);
        _returns = Between(prices.Closes[_offset..(last + 1)]);
    }

    /// <summary>The simple returns between closes, refused and rounded as a controller would.</summary>
    public static double[] Between(ReadOnlySpan<double> closes)
    {
        var judge = new Controller(new ControllerSettings { Policy = WeightPolicy.Hold });
        judge.WarmUp(closes[0]);
        var returns = new double[closes.Length - 1];
        for (var i = 0; i < returns.Length; i++)
        {
            judge.WarmUp(closes[i + 1]);
            returns[i] = closes[i + 1] / closes[i] - 1;
        }

        return returns;
    }

    /// <summary>The return from this close to the next.</summary>
    public double After(int bar) => _returns[bar - _offset];

    /// <summary>That many returns up to this close, or none if there are fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Window(int bar, int count) => count > bar ? [] : _returns.AsSpan(bar - _offset - count, count);
}

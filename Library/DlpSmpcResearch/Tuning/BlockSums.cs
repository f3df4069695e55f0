using System.Numerics;
using System.Runtime.CompilerServices;

namespace DlpSmpcResearch;

/// <summary>All that the tests of overfitting need of every candidate's returns: their sum and their sum of squares in each block of bars.</summary>
internal sealed class BlockSums
{
    private readonly double[][] _sums, _squares;

    /// <param name="candidates">The number of candidates.</param>
    /// <param name="edges">The first bar of each block, and then the bar after the last.</param>
    public BlockSums(int candidates, int[] edges)
    {
        (Candidates, Edges) = (candidates, edges);
        _sums = Array.ConvertAll(edges[1..], _ => NewRow());
        _squares = Array.ConvertAll(edges[1..], _ => NewRow());
    }

    public int Candidates { get; }

    public int[] Edges { get; }

    public int Count => _sums.Length;

    /// <summary>The set of all blocks, one bit for each.</summary>
    public int All => (1 << Count) - 1;

    /// <summary>An entry for each candidate, and spare ones to fill the last vector.</summary>
    public double[] NewRow() => new double[Candidates + Vector<double>.Count];

    public int BlockOf(int bar) => Array.FindLastIndex(Edges, edge => edge <= bar);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int block, int candidate, double sum, double squares)
    {
        _sums[block][candidate] += sum;
        _squares[block][candidate] += squares;
    }

    /// <summary>Scores every candidate on the returns of a set of blocks, into a row from <see cref="NewRow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Score(TuneCriterion criterion, int blocks, double[] row)
    {
        var bars = 0;
        for (var block = 0; block < Count; block++)
        {
            bars += (blocks >> block & 1) * (Edges[block + 1] - Edges[block]);
        }

        for (var i = 0; i < Candidates; i += Vector<double>.Count)
        {
            Vector<double> sum = default, squares = default;
            for (var rest = blocks; rest != 0; rest &= rest - 1)
            {
                var block = BitOperations.TrailingZeroCount(rest);
                sum += new Vector<double>(_sums[block], i);
                squares += new Vector<double>(_squares[block], i);
            }

            criterion.Score(sum, squares, bars).CopyTo(row, i);
        }

        return row.AsSpan(0, Candidates);
    }
}

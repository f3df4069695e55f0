#nullable enable
using System;
using System.Numerics;
using System.Runtime.InteropServices;

namespace DlpSmpc;

/// <summary>
/// L-BFGS-B's quadratic model of a function, and the step that it proposes within a box. After Byrd, Lu, Nocedal and
/// Zhu (1995), with the projected subspace step of Morales and Nocedal (2011).
/// </summary>
/// <remarks>
/// The Hessian is θ·(I − W·N⁻¹·Wᵀ), where W = [Y S] holds the latest changes of gradient and of point, and
/// N = [−θD, Lᵀ; L, SᵀS]. D is the diagonal of SᵀY, and L has the entries of SᵀY whose s is newer than their y.
/// </remarks>
internal sealed class CompactModel
{
    /// <summary>The number of pairs (s, y) kept.</summary>
    public const int Memory = 5;

    private const int Width = 2 * Memory;

    /// <summary>Rings of vectors. Only L depends on their age, so nothing moves when the oldest is replaced.</summary>
    private readonly double[] _s, _y;

    private readonly double[] _direction, _breakpoints, _isFree, _scratch;
    private readonly double[] _d = new double[Memory], _l = new double[Memory * Memory], _ss = new double[Memory * Memory];
    private readonly double[] _factor = new double[Width * Width];

    /// <summary>Wᵀ·direction, N⁻¹ times that, and N⁻¹·Wᵀ·(the move so far along the Cauchy path).</summary>
    private readonly double[] _rate = new double[Width], _solvedRate = new double[Width], _solvedMove = new double[Width];

    private int _size, _pairs, _next;
    private double _theta;

    /// <summary>A model for up to <paramref name="capacity"/> variables.</summary>
    public CompactModel(int capacity)
    {
        (_s, _y) = (new double[Memory * capacity], new double[Memory * capacity]);
        (_direction, _breakpoints, _isFree, _scratch) = (new double[capacity], new double[capacity], new double[capacity], new double[capacity]);
    }

    public bool IsEmpty => _pairs == 0;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var wideA = MemoryMarshal.Cast<double, Vector<double>>(a);
        var wideB = MemoryMarshal.Cast<double, Vector<double>>(b);
        var sums = Vector<double>.Zero;
        for (var i = 0; i < wideA.Length; i++)
        {
            sums += wideA[i] * wideB[i];
        }

        var sum = Vector.Sum(sums);
        for (var i = wideA.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Forgets every pair, leaving the Hessian <paramref name="curvature"/>·I.</summary>
    public void Reset(int size, double curvature) => (_size, _pairs, _next, _theta) = (size, 0, 0, curvature);

    /// <summary>Learns from a step s that changed the gradient by y, unless it showed no positive curvature.</summary>
    public void Update(ReadOnlySpan<double> s, ReadOnlySpan<double> y)
    {
        var sy = Dot(s, y);
        var theta = Dot(y, y) / sy;
        if (!(theta > 0 && double.IsFinite(theta)))
        {
            return;
        }

        var slot = _next;
        (_next, _pairs, _theta) = ((slot + 1) % Memory, Math.Min(_pairs + 1, Memory), theta);
        s.CopyTo(Column(_pairs + slot));
        y.CopyTo(Column(slot));
        _d[slot] = sy;
        for (var j = 0; j < _pairs; j++)
        {
            _ss[slot * Memory + j] = _ss[j * Memory + slot] = Dot(s, Column(_pairs + j));
            _l[slot * Memory + j] = Dot(s, Column(j));
            _l[j * Memory + slot] = 0;
        }
    }

    /// <summary>Writes the point of the box to step towards. False if rounding has spoiled the pairs.</summary>
    public bool TryPropose(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, in Box box, Span<double> target)
    {
        if (!TryFactor(onFreeVariables: false))
        {
            return false;
        }

        var anyFree = FindCauchyPoint(x, gradient, box, target);
        return IsEmpty || !anyFree || TryMinimiseSubspace(x, gradient, box, target);
    }

    /// <summary>The model's first minimum along the projected gradient's path. Returns whether any variable is still free there.</summary>
    private bool FindCauchyPoint(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, in Box box, Span<double> point)
    {
        // The path follows −gradient/θ, so its time has no units and would end at 1 if there were no pairs.
        for (var i = 0; i < _size; i++)
        {
            var direction = -gradient[i] / _theta;
            _breakpoints[i] = direction == 0 ? double.PositiveInfinity : (box.Wall(i, direction) - x[i]) / direction;
            _isFree[i] = _breakpoints[i] > 0 ? 1 : 0;
            _direction[i] = _isFree[i] * direction;
            point[i] = x[i];
        }

        var width = 2 * _pairs;
        Span<double> rate = _rate.AsSpan(0, width), solvedRate = _solvedRate.AsSpan(0, width), solvedMove = _solvedMove.AsSpan(0, width);
        Project(_direction.AsSpan(0, _size), rate);
        solvedMove.Clear();
        var time = 0.0;
        while (true)
        {
            double length = 0, nextBreak = double.PositiveInfinity;
            for (var i = 0; i < _size; i++)
            {
                length += _direction[i] * _direction[i];
                nextBreak = _direction[i] != 0 && _breakpoints[i] < nextBreak ? _breakpoints[i] : nextBreak;
            }

            rate.CopyTo(solvedRate);
            Solve(solvedRate);
            var slope = (time - 1) * length - Dot(rate, solvedMove);
            if (!(length > 0 && slope < 0))
            {
                break;
            }

            var toMinimum = -slope / Math.Max(length - Dot(rate, solvedRate), 1e-15 * length);
            var endsHere = !(time + toMinimum >= nextBreak) || double.IsInfinity(nextBreak);
            AddScaled(solvedMove, endsHere ? toMinimum : nextBreak - time, solvedRate);
            time = endsHere ? time + toMinimum : nextBreak;
            if (endsHere)
            {
                break;
            }

            for (var i = 0; i < _size; i++)
            {
                if (_direction[i] != 0 && _breakpoints[i] <= time)
                {
                    for (var j = 0; j < width; j++)
                    {
                        rate[j] -= _direction[i] * Column(j)[i];
                    }

                    (point[i], _direction[i], _isFree[i]) = (box.Wall(i, _direction[i]), 0, 0);
                }
            }
        }

        var anyFree = false;
        for (var i = 0; i < _size; i++)
        {
            point[i] = box.Clamp(i, point[i] + time * _direction[i]);
            anyFree |= _isFree[i] != 0;
        }

        return anyFree;
    }

    /// <summary>Moves the Cauchy point to the model's minimum over the free variables, and back into the box.</summary>
    private bool TryMinimiseSubspace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, in Box box, Span<double> point)
    {
        if (!TryFactor(onFreeVariables: true))
        {
            return false;
        }

        // With r the model's free gradient over −θ, Woodbury's identity gives the Newton step r + W·K⁻¹·Wᵀ·r.
        var step = _direction.AsSpan(0, _size);
        for (var i = 0; i < _size; i++)
        {
            step[i] = x[i] - point[i] - gradient[i] / _theta;
        }

        AddFreeColumns(step, _solvedMove);
        var solved = _solvedRate.AsSpan(0, 2 * _pairs);
        Project(step, solved);
        Solve(solved);
        AddFreeColumns(step, solved);

        var slope = 0.0;
        for (var i = 0; i < _size; i++)
        {
            slope += gradient[i] * (box.Clamp(i, point[i] + step[i]) - x[i]);
        }

        // Projection can turn the step uphill. Stopping at the first wall can't.
        var fraction = slope < 0 ? 1 : Math.Min(1, box.Reach(point, step));
        for (var i = 0; i < _size; i++)
        {
            point[i] = box.Clamp(i, point[i] + fraction * step[i]);
        }

        return true;
    }

    /// <summary>
    /// Factors N, or K = N − WᵀW over the free rows of W, as L·D·Lᵀ. No pivoting is needed: in exact arithmetic the
    /// first half of the pivots are negative and the rest positive. False if they aren't.
    /// </summary>
    private bool TryFactor(bool onFreeVariables)
    {
        var pairs = _pairs;
        for (var i = 0; i < 2 * pairs; i++)
        {
            var row = _factor.AsSpan(i * Width, i + 1);
            if (i < pairs)
            {
                row.Clear();
                row[i] = -_theta * _d[i];
            }
            else
            {
                _l.AsSpan((i - pairs) * Memory, pairs).CopyTo(row);
                _ss.AsSpan((i - pairs) * Memory, i - pairs + 1).CopyTo(row[pairs..]);
            }

            if (onFreeVariables)
            {
                var freePart = _scratch.AsSpan(0, _size);
                Column(i).CopyTo(freePart);
                KeepFree(freePart);
                for (var j = 0; j <= i; j++)
                {
                    row[j] -= Dot(freePart, Column(j));
                }
            }

            // The row holds L·D until it is complete. The diagonal keeps 1/D.
            for (var j = 1; j < i; j++)
            {
                var above = _factor.AsSpan(j * Width, j);
                var sum = row[j];
                for (var k = 0; k < above.Length; k++)
                {
                    sum -= row[k] * above[k];
                }

                row[j] = sum;
            }

            var pivot = row[i];
            for (var j = 0; j < i; j++)
            {
                var entry = row[j] * _factor[j * Width + j];
                pivot -= entry * row[j];
                row[j] = entry;
            }

            row[i] = 1 / pivot;
            if (!(double.IsFinite(row[i]) && (i < pairs ? row[i] < 0 : row[i] > 0)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Multiplies by the inverse of the matrix last factored.</summary>
    private void Solve(Span<double> vector)
    {
        for (var i = 1; i < vector.Length; i++)
        {
            var sum = vector[i];
            for (var j = 0; j < i; j++)
            {
                sum -= _factor[i * Width + j] * vector[j];
            }

            vector[i] = sum;
        }

        for (var i = vector.Length - 1; i >= 0; i--)
        {
            var sum = vector[i] * _factor[i * Width + i];
            for (var j = vector.Length - 1; j > i; j--)
            {
                sum -= _factor[j * Width + i] * vector[j];
            }

            vector[i] = sum;
        }
    }

    private Span<double> Column(int index) => index < _pairs ? _y.AsSpan(index * _size, _size) : _s.AsSpan((index - _pairs) * _size, _size);

    /// <summary>Writes Wᵀ·vector.</summary>
    private void Project(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var j = 0; j < result.Length; j++)
        {
            result[j] = Dot(vector, Column(j));
        }
    }

    /// <summary>Adds W·coefficients, then zeroes the variables that are held at a wall.</summary>
    private void AddFreeColumns(Span<double> vector, ReadOnlySpan<double> coefficients)
    {
        for (var j = 0; j < 2 * _pairs; j++)
        {
            AddScaled(vector, coefficients[j], Column(j));
        }

        KeepFree(vector);
    }

    private void KeepFree(Span<double> vector)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(vector);
        var mask = MemoryMarshal.Cast<double, Vector<double>>(_isFree.AsSpan());
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] *= mask[i];
        }

        for (var i = wide.Length * Vector<double>.Count; i < vector.Length; i++)
        {
            vector[i] *= _isFree[i];
        }
    }

    private static void AddScaled(Span<double> sum, double scale, ReadOnlySpan<double> vector)
    {
        var wideSum = MemoryMarshal.Cast<double, Vector<double>>(sum);
        var wide = MemoryMarshal.Cast<double, Vector<double>>(vector);
        for (var i = 0; i < wideSum.Length; i++)
        {
            wideSum[i] += scale * wide[i];
        }

        for (var i = wideSum.Length * Vector<double>.Count; i < sum.Length; i++)
        {
            sum[i] += scale * vector[i];
        }
    }
}

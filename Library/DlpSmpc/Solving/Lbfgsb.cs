#nullable enable
using System;
using System.Runtime.CompilerServices;

namespace DlpSmpc;

/// <summary>A smooth function to minimise.</summary>
internal interface ISmoothFunction
{
    /// <summary>Evaluates it and writes its gradient.</summary>
    Sample Evaluate(ReadOnlySpan<double> x, Span<double> gradient);
}

/// <summary>A function's value at a point, and what counts as small there, which only the function can know.</summary>
/// <param name="Value">The value.</param>
/// <param name="Noise">A bound on the value's rounding error.</param>
/// <param name="FlatSlope">The size up to which a gradient's entry counts as 0.</param>
internal readonly record struct Sample(double Value, double Noise, double FlatSlope);

/// <summary>A lower and an upper bound for each variable. Either may be infinite.</summary>
internal readonly record struct Box(double[] Lower, double[] Upper)
{
    /// <summary>The bound that a variable meets when it moves this way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Wall(int i, double direction) => direction > 0 ? Upper[i] : Lower[i];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Clamp(int i, double value) => value < Lower[i] ? Lower[i] : value > Upper[i] ? Upper[i] : value;

    /// <summary>The largest multiple of a step that stays inside.</summary>
    public double Reach(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        var reach = double.PositiveInfinity;
        for (var i = 0; i < x.Length; i++)
        {
            var room = (Wall(i, step[i]) - x[i]) / step[i];
            reach = step[i] != 0 && room < reach ? room : reach;
        }

        return reach;
    }
}

/// <summary>Minimises a smooth function within a box by L-BFGS-B. It allocates nothing after construction.</summary>
/// <remarks>Only a flat projected gradient counts as convergence. A value that has stopped falling doesn't.</remarks>
internal sealed class Lbfgsb
{
    /// <summary>The constants of the strong Wolfe conditions.</summary>
    private const double SufficientDecrease = 1e-4, SufficientFlattening = 0.9;

    private const int MaxTrials = 60;

    private readonly CompactModel _model;
    private readonly double[] _gradient, _target, _step, _trial, _trialGradient;

    /// <summary>A minimiser for up to <paramref name="capacity"/> variables.</summary>
    public Lbfgsb(int capacity)
    {
        _model = new CompactModel(capacity);
        (_gradient, _target, _step) = (new double[capacity], new double[capacity], new double[capacity]);
        (_trial, _trialGradient) = (new double[capacity], new double[capacity]);
    }

    /// <summary>Moves <paramref name="x"/>, which starts in the box, downhill to a stationary point.</summary>
    /// <param name="function">The function.</param>
    /// <param name="box">The bounds.</param>
    /// <param name="x">The start, and then the last point accepted.</param>
    /// <param name="firstMove">How far the first trial moves the steepest variable. It frees the method from the function's units.</param>
    /// <param name="maxIterations">The most steps to take.</param>
    public SolverExit Minimise(ISmoothFunction function, in Box box, Span<double> x, double firstMove, int maxIterations = 5000)
    {
        Span<double> gradient = _gradient.AsSpan(0, x.Length), target = _target.AsSpan(0, x.Length);
        var sample = function.Evaluate(x, gradient);
        var startsAfresh = true;
        for (var iteration = 0; ; iteration++)
        {
            var steepest = SteepestFreeSlope(x, gradient, box);
            if (!double.IsFinite(sample.Value) || !double.IsFinite(steepest))
            {
                return SolverExit.NotFinite;
            }

            if (steepest <= sample.FlatSlope)
            {
                return SolverExit.Converged;
            }

            if (iteration == maxIterations)
            {
                return SolverExit.IterationLimit;
            }

            if (startsAfresh)
            {
                _model.Reset(x.Length, steepest / firstMove);
            }

            var moved = _model.TryPropose(x, gradient, box, target) && TrySearchLine(function, box, x, ref sample);
            if (!moved && startsAfresh)
            {
                return SolverExit.LineSearchFailed;
            }

            startsAfresh = !moved;
        }
    }

    /// <summary>The largest entry of the gradient, leaving out those that press a variable against its bound.</summary>
    private static double SteepestFreeSlope(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, in Box box)
    {
        var steepest = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var slope = Math.Abs(gradient[i]);
            if (double.IsNaN(slope) || (slope > steepest && x[i] != box.Wall(i, -gradient[i])))
            {
                steepest = slope;
            }
        }

        return steepest;
    }

    /// <summary>Steps towards the target, or past it, to a point that meets the strong Wolfe conditions or is still falling at a wall.</summary>
    private bool TrySearchLine(ISmoothFunction function, in Box box, Span<double> x, ref Sample sample)
    {
        Span<double> step = _step.AsSpan(0, x.Length), trial = _trial.AsSpan(0, x.Length), trialGradient = _trialGradient.AsSpan(0, x.Length);
        for (var i = 0; i < x.Length; i++)
        {
            step[i] = _target[i] - x[i];
        }

        var start = new LinePoint(0, sample.Value, CompactModel.Dot(step, _gradient));
        var longest = Math.Max(1, box.Reach(x, step));

        // The function falls from the near end, and an acceptable point lies between the two.
        LinePoint near = start, far = new(double.PositiveInfinity, 0, 0);
        var length = 1.0;
        for (var trials = 0; trials < MaxTrials && start.Slope < 0; trials++)
        {
            for (var i = 0; i < x.Length; i++)
            {
                trial[i] = length == 1 ? _target[i] : box.Clamp(i, x[i] + length * step[i]);
            }

            var tried = function.Evaluate(trial, trialGradient);
            var point = new LinePoint(length, tried.Value, CompactModel.Dot(step, trialGradient));

            // Near a minimum the values differ by rounding alone, and only the slopes can tell the points apart.
            var ceiling = Math.Min(near.Value, start.Value + SufficientDecrease * length * start.Slope) + sample.Noise;
            var isLower = double.IsFinite(point.Value) && double.IsFinite(point.Slope) && point.Value <= ceiling;
            if (isLower && (Math.Abs(point.Slope) <= -SufficientFlattening * start.Slope || (length == longest && point.Slope < 0)))
            {
                Accept(x);
                sample = tried;
                return true;
            }

            (near, far) = isLower && point.Slope < 0 ? (point, far) : (near, point);
            length = double.IsInfinity(far.Length) ? Math.Min(4 * length, longest) : Interpolate(near, far);
        }

        return false;
    }

    private void Accept(Span<double> x)
    {
        // The target has served, so its space takes the change of gradient.
        for (var i = 0; i < x.Length; i++)
        {
            (_step[i], _target[i]) = (_trial[i] - x[i], _trialGradient[i] - _gradient[i]);
            (x[i], _gradient[i]) = (_trial[i], _trialGradient[i]);
        }

        _model.Update(_step.AsSpan(0, x.Length), _target.AsSpan(0, x.Length));
    }

    /// <summary>The minimum of the cubic through both ends, kept off the ends so that the bracket shrinks.</summary>
    private static double Interpolate(LinePoint near, LinePoint far)
    {
        var width = far.Length - near.Length;
        var bend = near.Slope + far.Slope - 3 * (far.Value - near.Value) / width;
        var root = Math.Sqrt(bend * bend - near.Slope * far.Slope);
        var fraction = 1 - (far.Slope + root - bend) / (far.Slope - near.Slope + 2 * root);
        return near.Length + width * (double.IsNaN(fraction) ? 0.1 : Math.Clamp(fraction, 0.1, 0.7));
    }

    private readonly record struct LinePoint(double Length, double Value, double Slope);
}

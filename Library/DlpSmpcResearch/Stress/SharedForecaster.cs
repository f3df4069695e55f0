using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Remembers the last forecast, so that controllers stepping over the same closes together pay for it once. Not thread safe.</summary>
internal sealed class SharedForecaster(IForecaster source) : IForecaster
{
    private readonly double[] _returns = new double[source.Window];
    private Forecast[] _steps = [];
    private bool _converged;

    public int Window => _returns.Length;

    public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
    {
        if (_steps.Length == steps.Length && returns.SequenceEqual(_returns))
        {
            _steps.CopyTo(steps);
            return _converged;
        }

        _converged = source.Predict(returns, steps);
        Array.Resize(ref _steps, steps.Length);
        steps.CopyTo(_steps);
        returns.CopyTo(_returns);
        return _converged;
    }
}

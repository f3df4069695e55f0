using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Remembers the last forecast, so that controllers stepping over the same closes together pay for it once. Not thread safe.</summary>
internal sealed class SharedForecaster(IForecaster source) : IForecaster
{
    private readonly double[] _returns = new double[source.Window];
    private Forecast[] _steps = [];

    public int Window => _returns.Length;

    /// <summary>Whether a model's fit has failed to converge. A controller acts on that, but can't see it through this class.</summary>
    public bool HidFailedFit { get; private set; }

    public void Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
    {
        if (_steps.Length == steps.Length && returns.SequenceEqual(_returns))
        {
            _steps.CopyTo(steps);
            return;
        }

        source.Predict(returns, steps);
        HidFailedFit |= source is ModelForecaster { FitExit: not SolverExit.Converged };
        Array.Resize(ref _steps, steps.Length);
        steps.CopyTo(_steps);
        returns.CopyTo(_returns);
    }
}

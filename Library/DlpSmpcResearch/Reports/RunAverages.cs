namespace DlpSmpcResearch;

/// <summary>Averages over a run's path.</summary>
internal static class RunAverages
{
    /// <summary>The mean over the closes at which a position was taken, which are all but the last.</summary>
    public static double Mean(this Simulation run, Func<PathPoint, double> valueOf)
    {
        var total = 0.0;
        foreach (var point in run.Path[..^1])
        {
            total += valueOf(point);
        }

        return total / (run.Path.Length - 1);
    }
}

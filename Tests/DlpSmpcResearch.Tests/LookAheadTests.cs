using DlpSmpc;
using static DlpSmpcResearch.Tests.SimulatorTests;

namespace DlpSmpcResearch.Tests;

/// <summary>Tested on the simulator, which is handed the whole future, rather than on the controller, which never is.</summary>
public class LookAheadTests
{
    private const int Bars = 100;

    private static IEnumerable<string> Options => EveryOption.Cases;

    [TestCaseSource(nameof(Options))]
    public void FuturePrices_NeverChangeAPastWeight(string options) =>
        Assert.That(SeesTheFuture(closes => Simulator.Run(Daily(closes), new SimulationSettings { Controller = EveryOption.Parse(options) })), Is.False);

    [Test]
    public void FuturePrices_APlantedCheatIsCaught() =>
        Assert.That(SeesTheFuture(closes => Simulator.Run(Daily(closes), new SimulationSettings(), new Peeker(closes))), Is.True);

    private static bool SeesTheFuture(Func<double[], Simulation> run) => Enumerable.Range(0, 8).Any(seed =>
    {
        var known = new Random(seed).Next(45, Bars - 1);
        var closes = RandomWalk.Closes(seed, Bars, drift: 0.004);
        double[] changed = [.. closes[..known], .. RandomWalk.Closes(seed + 100, Bars - known).Select(close => close * closes[known - 1] / 97)];
        IEnumerable<(double, double)> Past(double[] prices) => run(prices).Path[..known].ToArray().Select(point => (point.Weight, point.Exposure));
        return !Past(closes).SequenceEqual(Past(changed));
    });

    /// <summary>Mixes a little of the next bar's return into an otherwise honest forecast.</summary>
    private sealed class Peeker(double[] closes) : IForecaster
    {
        private int _bar = 18;

        public int Window => 18;

        public bool Predict(ReadOnlySpan<double> returns, Span<Forecast> steps)
        {
            var honest = RollingForecaster.Estimate(returns);
            var next = closes[Math.Min(_bar + 1, closes.Length - 1)] / closes[_bar++] - 1;
            steps.Fill(new Forecast(honest.Mean + 1e-6 * next, honest.Variance));
            return true;
        }
    }
}

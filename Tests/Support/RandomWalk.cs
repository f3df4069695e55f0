namespace TestSupport;

/// <summary>Seeded prices for tests.</summary>
internal static class RandomWalk
{
    /// <summary>Closes from 100, with normal log returns of the given drift and deviation per bar.</summary>
    public static double[] Closes(int seed, int count, double drift = 0.001, double volatility = 0.03)
    {
        var random = new Random(seed);
        var closes = new double[count];
        var close = 100.0;
        for (var i = 0; i < count; i++)
        {
            closes[i] = close;
            close *= Math.Exp(drift + volatility * Normal(random));
        }

        return closes;
    }

    public static double Normal(Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}

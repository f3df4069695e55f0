namespace DlpSmpc.Tests;

public class LbfgsbTests
{
    private const double Free = double.PositiveInfinity;

    private delegate double Formula(ReadOnlySpan<double> x, Span<double> gradient);

    private static IEnumerable<TestCaseData> StandardProblems()
    {
        TestCaseData Case(string name, Formula formula, double[] start, double[] lower, double[] upper, double[] minimum) =>
            new TestCaseData(new Function(formula), start, lower, upper, minimum).SetArgDisplayNames(name);
        double[] Repeat(double value) => [.. Enumerable.Repeat(value, 30)];

        // Numbered as in Hock and Schittkowski's collection.
        yield return Case("HS1", Rosenbrock, [-2, 1], [-Free, -1.5], [Free, Free], [1, 1]);
        yield return Case("HS2", Rosenbrock, [2, 1.5], [-Free, 1.5], [Free, Free], [1.2243707487, 1.5]);
        yield return Case("HS3", Hs3, [10, 1], [-Free, 0], [Free, Free], [0, 0]);
        yield return Case("HS4", Hs4, [1.125, 0.125], [1, 0], [Free, Free], [1, 0]);
        yield return Case("HS5", Hs5, [0, 0], [-1.5, -3], [4, 3], [0.5 - Math.PI / 3, -0.5 - Math.PI / 3]);
        yield return Case("HS38", Wood, [-3, -1, -3, -1], [-10, -10, -10, -10], [10, 10, 10, 10], [1, 1, 1, 1]);
        yield return Case("HS45", Hs45, [1, 2, 2, 2, 2], [0, 0, 0, 0, 0], [1, 2, 3, 4, 5], [1, 2, 3, 4, 5]);
        yield return Case("Rosenbrock in 30", Rosenbrock, Repeat(3), Repeat(0), Repeat(5), Repeat(1));
        yield return Case("A fixed variable", Rosenbrock, [0.5, 4], [0.5, -Free], [0.5, Free], [0.5, 0.25]);
    }

    [TestCaseSource(nameof(StandardProblems))]
    public void Minimise_FindsTheKnownMinimum(object function, double[] start, double[] lower, double[] upper, double[] minimum)
    {
        var x = start.ToArray();

        var exit = new Lbfgsb(40).Minimise((Function)function, new Box(lower, upper), x, firstMove: 1, maxIterations: 400);

        Assert.That(exit, Is.EqualTo(SolverExit.Converged));
        Assert.That(x, Is.EqualTo(minimum).Within(1e-6));
    }

    [Test]
    public void Minimise_RecoversPlantedMinimaOfQuadratics_WithoutLeavingTheBox([Values(1e-30, 1, 1e30)] double units)
    {
        var random = new Random(1);
        var minimiser = new Lbfgsb(25);
        for (var round = 0; round < 100; round++)
        {
            // The gradient at the planted point presses each variable at a bound against it, and is 0 for the rest.
            var size = random.Next(1, 26);
            var minimum = Enumerable.Range(0, size).Select(_ => Math.Clamp(2 * random.NextDouble() - 0.5, 0, 1)).ToArray();
            var pressure = minimum.Select(value => value switch { 0 => random.NextDouble(), 1 => -random.NextDouble(), _ => 0 }).ToArray();
            var rows = minimum.Select(_ => minimum.Select(_ => RandomWalk.Normal(random)).ToArray()).ToArray();
            var leftTheBox = false;
            var function = new Function(
                (x, gradient) =>
                {
                    leftTheBox |= x.ContainsAnyExceptInRange(0, 1);
                    var offset = x.ToArray().Zip(minimum, (a, b) => a - b).ToArray();
                    var image = rows.Select(row => CompactModel.Dot(row, offset)).ToArray();
                    for (var i = 0; i < size; i++)
                    {
                        gradient[i] = units * (pressure[i] + offset[i] + rows.Zip(image, (row, value) => row[i] * value).Sum());
                    }

                    return units * (CompactModel.Dot(pressure, offset) + (CompactModel.Dot(offset, offset) + CompactModel.Dot(image, image)) / 2);
                },
                units);
            var point = minimum.Select(_ => random.NextDouble()).ToArray();

            var exit = minimiser.Minimise(function, new Box(new double[size], [.. minimum.Select(_ => 1.0)]), point, 0.25, maxIterations: 150);

            Assert.That((exit, leftTheBox), Is.EqualTo((SolverExit.Converged, false)));
            Assert.That(point, Is.EqualTo(minimum).Within(1e-9));
        }
    }

    [Test]
    public void Minimise_OutOfIterations_SaysSo() => Assert.That(Run(Rosenbrock, maxIterations: 3), Is.EqualTo(SolverExit.IterationLimit));

    [Test]
    public void Minimise_GradientOfTheWrongSign_SaysSo() =>
        Assert.That(Run((x, gradient) => -Rosenbrock(x, gradient)), Is.EqualTo(SolverExit.LineSearchFailed));

    [Test]
    public void Minimise_NoValueAtTheStart_SaysSo() => Assert.That(Run((_, _) => double.NaN), Is.EqualTo(SolverExit.NotFinite));

    [Test]
    public void Minimise_OverflowFarFromTheMinimum_StepsBack() =>
        Assert.That(Run((x, gradient) => x[0] > 2 ? double.NaN : Rosenbrock(x, gradient), firstMove: 50), Is.EqualTo(SolverExit.Converged));

    private static SolverExit Run(Formula formula, double firstMove = 1, int maxIterations = 400) =>
        new Lbfgsb(2).Minimise(new Function(formula), new Box([-Free, -Free], [Free, Free]), [-1.2, 1], firstMove, maxIterations);

    private static double Rosenbrock(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        var value = 0.0;
        for (var i = 0; i + 1 < x.Length; i++)
        {
            value += Valley(x, gradient, i, 100);
        }

        return value;
    }

    private static double Wood(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double a = x[1] - 1, b = x[3] - 1;
        (gradient[0], gradient[1], gradient[2], gradient[3]) = (0, 20.2 * a + 19.8 * b, 0, 20.2 * b + 19.8 * a);
        return Valley(x, gradient, 0, 100) + Valley(x, gradient, 2, 90) + 10.1 * (a * a + b * b) + 19.8 * a * b;
    }

    private static double Valley(ReadOnlySpan<double> x, Span<double> gradient, int i, double steepness)
    {
        var across = x[i + 1] - x[i] * x[i];
        gradient[i] += 2 * (x[i] - 1) - 4 * steepness * across * x[i];
        gradient[i + 1] += 2 * steepness * across;
        return steepness * across * across + (x[i] - 1) * (x[i] - 1);
    }

    private static double Hs3(ReadOnlySpan<double> x, Span<double> gradient)
    {
        var gap = x[1] - x[0];
        (gradient[0], gradient[1]) = (-2e-5 * gap, 1 + 2e-5 * gap);
        return x[1] + 1e-5 * gap * gap;
    }

    private static double Hs4(ReadOnlySpan<double> x, Span<double> gradient)
    {
        (gradient[0], gradient[1]) = (Math.Pow(x[0] + 1, 2), 1);
        return Math.Pow(x[0] + 1, 3) / 3 + x[1];
    }

    private static double Hs5(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double wave = Math.Cos(x[0] + x[1]), gap = x[0] - x[1];
        (gradient[0], gradient[1]) = (wave + 2 * gap - 1.5, wave - 2 * gap + 2.5);
        return Math.Sin(x[0] + x[1]) + gap * gap - 1.5 * x[0] + 2.5 * x[1] + 1;
    }

    private static double Hs45(ReadOnlySpan<double> x, Span<double> gradient)
    {
        var product = x[0] * x[1] * x[2] * x[3] * x[4] / 120;
        for (var i = 0; i < x.Length; i++)
        {
            gradient[i] = -product / x[i];
        }

        return 2 - product;
    }

    private sealed class Function(Formula formula, double units = 1) : ISmoothFunction
    {
        public Sample Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = formula(x, gradient);
            return new Sample(value, 1e-14 * Math.Abs(value), 1e-11 * units);
        }
    }
}

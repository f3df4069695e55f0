namespace DlpSmpc.Tests;

public class CostAwareSearchTests
{
    [Test]
    public void Solve_IsNeverBeatenByAFineGrid([Values] bool perStep)
    {
        var random = new Random(1);
        var stayed = 0;
        for (var i = 0; i < 150; i++)
        {
            var book = new Book(20 + 80 * random.NextDouble(), 20 + 80 * random.NextDouble());
            var mean = 0.008 * RandomWalk.Normal(random);
            var steps = Enumerable.Range(0, random.Next(1, 30)).Select(step => new Forecast(mean, 0.001 * (perStep ? 1 + 1.0 / (1 + step) : 1))).ToArray();
            var problem = new PlanProblem(book, steps, 0.1);
            var previous = random.NextDouble();
            var cost = new TradeCost(0.02 * random.NextDouble(), previous * book.Imbalance * 0.99, i % 2 * 0.001, previous);
            double Net(double weight) => Objective.Evaluate(problem, Enumerable.Repeat(weight, steps.Length).ToArray()).Gain
                - cost.Rate * Math.Abs(weight * book.Imbalance - cost.Held) - cost.PaperRate * book.Total * Math.Abs(weight - previous);
            var weights = new double[steps.Length];

            var result = CostAwareSearch.Solve(problem, cost, weights);

            Assert.That(result.Gain, Is.EqualTo(Net(weights[0])).Within(1e-10));
            Assert.That(result.Gain, Is.GreaterThanOrEqualTo(Enumerable.Range(0, 1001).Max(step => Net(step / 1000.0)) - 1e-10));
            stayed += Math.Abs(weights[0] * book.Imbalance - cost.Held) < 1e-9 ? 1 : 0;
        }

        Assert.That(stayed, Is.Positive, "Some problems must be best left untraded.");
    }
}

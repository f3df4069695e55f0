using System.Text.Json;

namespace DlpSmpc.Tests;

public class ObjectiveTests
{
    private static readonly JsonElement[] Cases = JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllText(TestFiles.Reference("moments.json")));

    [Test]
    public void Evaluate_MatchesSixtyDigitReference([Range(0, 53)] int index)
    {
        var known = Cases[index];
        double One(string name) => known.GetProperty(name).GetDouble();
        double[] Many(string name) => known.GetProperty(name).Deserialize<double[]>();
        static double Tolerance(double scale) => scale == 0 ? 1e-15 : 1e-9 * Math.Abs(scale);
        var steps = Many("means").Zip(Many("variances"), (mean, variance) => new Forecast(mean, variance)).ToArray();
        var problem = new PlanProblem(new Book(One("long"), One("short")), steps, One("gamma"));
        var gradient = new double[steps.Length];

        var moments = Objective.Evaluate(problem, Many("weights"), gradient);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(moments.ExpectedGain, Is.EqualTo(One("expectedGain")).Within(Tolerance(One("expectedGain"))));
            Assert.That(moments.Variance, Is.EqualTo(One("variance")).Within(Tolerance(One("variance"))));
            Assert.That(gradient, Is.EqualTo(Many("gradient")).Within(Tolerance(Many("gradient").Max(Math.Abs))));
            Assert.That(Objective.Evaluate(problem, Many("weights")), Is.EqualTo(moments));
        }
    }

    [Test]
    public void Evaluate_AllocatesNothing()
    {
        var problem = new PlanProblem(new Book(60, 40), new Forecast(0.001, 0.0004), PlanProblem.MaxHorizon, 0.1);
        var weights = Enumerable.Repeat(0.5, problem.Horizon).ToArray();
        var gradient = new double[problem.Horizon];
        Objective.Evaluate(problem, weights, gradient);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Objective.Evaluate(problem, weights, gradient);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.That(allocated, Is.Zero);
    }

    [Test]
    public void Evaluate_PlanOfWrongLength()
    {
        var problem = new PlanProblem(new Book(60, 40), new Forecast(0.001, 0.0004), 3, 0.1);
        Assert.That(() => Objective.Evaluate(problem, new double[2]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("length"));
    }
}

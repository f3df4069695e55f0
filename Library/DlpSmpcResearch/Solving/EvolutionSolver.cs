using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Storn and Price's differential evolution (rand/1/bin), with the paper's crossover rates.</summary>
internal sealed class EvolutionSolver : HeuristicSolver
{
    /// <summary>The paper's CR, and the rate from its range of 0.8 to 1 that takes over once the search stalls.</summary>
    private const double Crossover = 0.3, StalledCrossover = 0.9;

    /// <summary>NP, and the generations without a better plan that count as a stall.</summary>
    private const int Population = 20, Patience = 5;

    private const int MaxGenerations = 80;

    /// <summary>The search ends once the worst gain is within this share of the best.</summary>
    private const double Agreement = 0.01;

    private double[] _members = [];

    protected override int Search(in PlanProblem problem, Span<double> best)
    {
        var horizon = best.Length;
        _members = _members.Length < Population * horizon ? new double[Population * horizon] : _members;
        Span<double> gains = stackalloc double[Population], trial = stackalloc double[horizon];
        var leader = 0;
        for (var i = 0; i < Population; i++)
        {
            // Uniform weights would all average half the cap, so each member scatters about a level of its own.
            var level = problem.MaxWeight * Math.Pow((i + 1.0) / Population, 2);
            var member = Member(i, horizon);
            foreach (ref var weight in member)
            {
                weight = Nudge(level, level / 2, problem.MaxWeight);
            }

            gains[i] = Fitness(member);
            leader = gains[i] > gains[leader] ? i : leader;
        }

        var (crossover, lastRecord) = (Crossover, 0);
        for (var generation = 1; generation <= MaxGenerations; generation++)
        {
            // So small a population needs a high F to keep its spread. Each generation draws one from 0.5 to 1.
            var mutation = 0.5 + Uniform() / 2;
            var worst = double.PositiveInfinity;
            for (var i = 0; i < Population; i++)
            {
                Breed(i, mutation, crossover, problem.MaxWeight, trial);
                var gain = Fitness(trial);
                (leader, lastRecord) = gain > gains[leader] ? (i, generation) : (leader, lastRecord);
                if (gain >= gains[i])
                {
                    gains[i] = gain;
                    trial.CopyTo(Member(i, horizon));
                }

                worst = Math.Min(worst, gains[i]);
            }

            if (gains[leader] - worst <= Agreement * Math.Abs(gains[leader]))
            {
                break;
            }

            crossover = generation - lastRecord >= Patience ? StalledCrossover : crossover;
        }

        Member(leader, horizon).CopyTo(best);
        return 0;
    }

    /// <summary>Crosses a parent with a + F·(b − c), for three other members.</summary>
    private void Breed(int parent, double mutation, double crossover, double cap, Span<double> child)
    {
        var a = Pick(parent, parent, parent);
        var b = Pick(parent, a, a);
        var c = Pick(parent, a, b);
        Span<double> own = Member(parent, child.Length), origin = Member(a, child.Length), to = Member(b, child.Length), from = Member(c, child.Length);
        var forced = (int)(Uniform() * child.Length);
        for (var i = 0; i < child.Length; i++)
        {
            child[i] = Uniform() < crossover || i == forced ? Math.Clamp(origin[i] + mutation * (to[i] - from[i]), 0, cap) : own[i];
        }
    }

    /// <summary>A member other than these.</summary>
    private int Pick(int first, int second, int third)
    {
        while (true)
        {
            var member = (int)(Uniform() * Population);
            if (member != first && member != second && member != third)
            {
                return member;
            }
        }
    }

    private double Fitness(ReadOnlySpan<double> plan) => Climber.Score(plan).Gain is var gain && double.IsNaN(gain) ? double.NegativeInfinity : gain;

    private Span<double> Member(int index, int horizon) => _members.AsSpan(index * horizon, horizon);
}

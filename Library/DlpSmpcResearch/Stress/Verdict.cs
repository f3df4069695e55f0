using DlpSmpc;
using static DlpSmpcResearch.Outcomes;

namespace DlpSmpcResearch;

/// <summary>What the stress tests make of a run.</summary>
internal enum Rating
{
    /// <summary>It never held a position.</summary>
    Idle,

    /// <summary>It made no money even as chosen.</summary>
    Losing,

    /// <summary>It made money, but a test took that, or half of it, away.</summary>
    Fragile,

    /// <summary>No test broke it, but they were too few or too short, or the solver failed.</summary>
    Inconclusive,

    /// <summary>No test broke it. That says nothing of other prices.</summary>
    Survived,
}

/// <summary>A rating and a few sentences, each of which follows from the figures by a fixed rule.</summary>
internal sealed record Verdict(Rating Rating, IReadOnlyList<string> Sentences)
{
    public static Verdict Of(StressResult result)
    {
        var chosen = result.Run.Metrics.TotalReturn;
        var figure = Percent(chosen);
        List<string> weaknesses = [.. Weaknesses(result)], gaps = [.. Gaps(result)];
        var traded = result.Starts.Outcomes.Runs.First(run => run.Trial.First == result.Run.First).Traded;
        var (rating, headline) = (traded, chosen > 0, weaknesses.Count, gaps.Count) switch
        {
            (false, _, _, _) => (Rating.Idle, "This run never held a position, so there is no result to trust."),
            (_, false, _, _) => (Rating.Losing, $"This run makes no money ({figure}), even before any stress."),
            (_, _, > 0, _) => (Rating.Fragile, $"Don't count on this run's {figure}: it depends on {Join(weaknesses)}."),
            (_, _, _, > 0) => (Rating.Inconclusive, $"No test undid this run's {figure}, but that shows little: {Join(gaps)}."),
            _ => (Rating.Survived, $"This run's {figure} survived these tests. They all reuse one price history, so that is no promise of future profit."),
        };
        return new Verdict(rating, [headline, .. rating == Rating.Idle && result.All.Idle == result.All.Count ? [] : Evidence(result)]);
    }

    /// <summary>The things whose change loses money or halves the gain.</summary>
    private static IEnumerable<string> Weaknesses(StressResult result)
    {
        var half = result.Run.Metrics.TotalReturn / 2;
        var (starts, neighbours, resampled) = (result.Starts.Outcomes, result.Neighbours, result.Resampled);
        (bool IsWeak, string Cause)[] tests =
        [
            (starts.Losing > 0 || starts.Return(0.5) < half, "the start date"),
            (neighbours.Losing > 0 || neighbours.Return(0.5) < half, "the exact parameters"),
            (result.Costs.Runs.Any(run => run.Trial.Settings.Fee <= result.AtHarderFee.Trial.Settings.Fee && run.Return < half), "low costs"),
            (result.Delayed.Return < half || result.Delayed.IsRuined, "trading without delay"),
            (20 * resampled.Losing > resampled.Count || resampled.Ruined > 0 || resampled.Return(0.5) < half, "the path that prices happened to take"),
        ];
        return tests.Where(test => test.IsWeak).Select(test => test.Cause);
    }

    /// <summary>The reasons why passing would mean little.</summary>
    private static IEnumerable<string> Gaps(StressResult result)
    {
        (bool IsThin, string Reason)[] tests =
        [
            (result.Starts.Starts.Distinct < 20, "fewer than 20 different starts were tried"),
            (result.Resampled.Count < 100, "fewer than 100 price paths were resampled"),
            (result.Returns < 10 * result.Block, "the period holds fewer than 10 blocks"),
            (result.Returns - result.Run.IdleBars < result.Run.BarsPerYear, "it traded for less than a year"),
            (result.All.SolverFailures > 0, $"the solver failed {result.All.SolverFailures} time(s)"),
        ];
        return tests.Where(test => test.IsThin).Select(test => test.Reason);
    }

    private static IEnumerable<string> Evidence(StressResult result)
    {
        yield return result.Starts.Sentence;
        if (result.Starts.Outcomes.Drawdown(1) is >= 0.5 and var depth)
        {
            yield return $"At worst, such a run falls {Figure.Percent(depth)} from its peak on the way.";
        }

        if (result.Neighbours.Count > 0)
        {
            yield return $"With neighbouring parameters, {result.Neighbours.Describe()}.";
        }

        var harder = result.AtHarderFee;
        var paper = result.Costs.Runs.FirstOrDefault(run => run.Trial.Settings.Controller != result.Run.Settings.Controller);
        yield return $"It returns {Percent(harder.Return)} at a fee of {Rate(harder.Trial.Settings.Fee)}"
            + (paper is null ? "" : $", {Percent(paper.Return)} with the paper's cost at {Rate(paper.Trial.Settings.Controller.Cost)},")
            + $" and {Percent(result.Delayed.Return)} if every trade comes one bar late.";

        var resampled = result.Resampled;
        var isHold = result.Run.Settings.Controller.Policy == WeightPolicy.Hold;
        if (resampled.Count > 0)
        {
            yield return $"On resampled prices, {resampled.Describe()}"
                + (isHold ? "." : $"; it beats buy and hold on {result.ResampledBeatingHold} of them.");
        }

        if (result.All is { Ruined: > 0 } all)
        {
            yield return $"{all.Ruined} of all {all.Count} runs ended in ruin.";
        }

        if (!isHold)
        {
            var hold = result.Hold.Metrics;
            yield return $"Buy and hold returns {Percent(hold.TotalReturn)} with a Sharpe ratio of {Figure.Number(hold.Sharpe)}, " +
                $"against {Figure.Number(result.Run.Metrics.Sharpe)} for this run " +
                $"and {Figure.Number(result.Starts.Outcomes.Sharpe(0.5))} for the median start.";
        }
    }

    private static string Rate(double rate) => Figure.Number(rate, "0.######%");

    private static string Join(List<string> parts) => parts.Count == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
}

using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The winner's run over one fold, from the first start date.</summary>
internal sealed record FoldResult(DateTime From, DateTime To, double Score, Metrics Metrics);

/// <summary>The best candidate of one search, and how far it can be trusted.</summary>
/// <param name="Candidate">Its number in the grid.</param>
/// <param name="Score">Its score.</param>
/// <param name="Folds">Its runs.</param>
/// <param name="Training">Its performance with the folds laid end to end.</param>
/// <param name="LuckySharpe">The best annualised Sharpe ratio to expect of so many candidates with no skill.</param>
/// <param name="DeflatedSharpe">The confidence that its true ratio is above that.</param>
/// <param name="OverfitProbability">The search's probability of backtest overfitting.</param>
internal sealed record TuneWinner(
    int Candidate, double Score, IReadOnlyList<FoldResult> Folds, Metrics Training, double LuckySharpe, double? DeflatedSharpe, double? OverfitProbability)
{
    public DateTime From => Folds[0].From;

    public DateTime To => Folds[^1].To;

    /// <summary>Picks the winner and runs it again in the simulator, for the figures that the search doesn't keep.</summary>
    public static TuneWinner Of(GridSearch search, PriceSeries prices, TuneSettings settings, CancellationToken cancellation)
    {
        var best = Overfitting.Best(search.Scores);
        var edges = search.FoldEdges;
        if (!double.IsFinite(search.Scores[best]))
        {
            throw new InvalidInputException(
                $"Every candidate was ruined between {Stamp.Format(prices.Times[edges[0]])} and {Stamp.Format(prices.Times[edges[^1]])}, " +
                "so there is no winner. A higher max-return caps the weight against this.");
        }

        var criterion = search.Criterion;
        var run = settings.Run with { Controller = search.Grid[best], BarsPerYear = criterion.BarsPerYear };
        var returns = new double[edges[^1] - edges[0]];
        var tally = new MetricsTally(1);
        var growth = 1.0;
        List<FoldResult> folds = [];
        for (var fold = 0; fold < settings.Folds; fold++)
        {
            DateTime from = prices.Times[edges[fold]], to = prices.Times[edges[fold + 1]];
            var simulation = Simulator.Run(prices, run with { From = from, To = to }, cancellation: cancellation);
            var path = simulation.Path;
            double sum = 0, squares = 0;
            for (var i = 1; i < path.Length; i++)
            {
                var change = returns[edges[fold] - edges[0] + i - 1] = path[i].Equity / path[i - 1].Equity - 1;
                (sum, squares) = (sum + change, squares + change * change);
                tally.Add(growth *= 1 + change);
            }

            folds.Add(new FoldResult(from, to, criterion.Score(sum, squares, path.Length - 1), simulation.Metrics));
        }

        var lucky = Overfitting.LuckySharpe(search.Blocks);
        return new TuneWinner(
            best,
            search.Scores[best],
            folds,
            tally.Finish(criterion.BarsPerYear),
            lucky * Math.Sqrt(criterion.BarsPerYear),
            Overfitting.DeflatedSharpe(returns, lucky),
            Overfitting.Probability(search.Blocks, criterion, settings.Threads, cancellation));
    }
}

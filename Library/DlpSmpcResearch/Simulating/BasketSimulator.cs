using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Runs a book for each asset and holds them all in one ideal account. An asset trades only at its own closes.</summary>
internal static class BasketSimulator
{
    public static BasketSimulation Run(Basket basket, CancellationToken cancellation = default)
    {
        // No book depends on the account, so each can run alone first.
        var settings = basket.Settings;
        var books = basket.Assets.Select(asset => Simulator.Run(asset, settings with { Fee = 0 }, cancellation: cancellation)).ToArray();
        var times = basket.Times;
        var equities = new List<double>(times.Length);
        var exposures = books.Select(_ => new double[times.Length]).ToArray();
        var standings = new AssetStanding[books.Length];
        var seen = new int[books.Length];
        var costsDue = new double[books.Length];
        var targets = new double[books.Length];
        var equity = settings.Capital;
        for (var t = 0; t < times.Length && equity > 0; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < books.Length; i++)
            {
                var (prices, bar) = (books[i].Prices, books[i].First + seen[i]);
                standings[i] = standings[i] with { IsOpen = bar < prices.Count && prices.Times[bar] == times[t] };
                if (standings[i].IsOpen)
                {
                    var profit = seen[i] == 0 ? 0 : standings[i].Notional * (prices.Closes[bar] / prices.Closes[bar - 1] - 1);
                    equity += profit - costsDue[i];
                    standings[i] = new AssetStanding(PointOf(books[i], seen[i]++).Exposure, standings[i].Notional + profit, IsOpen: true);
                }
            }

            equity = Math.Max(0, equity);
            equities.Add(equity);
            basket.Allocation.Size(standings, equity, settings.Fee, targets);
            for (var i = 0; i < books.Length && equities[t] > 0; i++)
            {
                exposures[i][t] = targets[i] / equities[t];
                equity -= settings.Fee * Math.Abs(targets[i] - standings[i].Notional);
                standings[i] = standings[i] with { Notional = targets[i] };
            }

            for (var i = 0; i < books.Length; i++)
            {
                if (standings[i].IsOpen)
                {
                    // With no fee, what a book paid alone is the paper's cost.
                    var point = PointOf(books[i], seen[i] - 1);
                    costsDue[i] = point.Equity > 0 ? basket.Allocation.Shares[i] * equity * point.CostPaid / point.Equity : 0;
                }
            }
        }

        var count = equities.Count;
        var warnings = books.SelectMany(book => book.Warnings().Select(warning => $"{book.Prices.Name}: {warning}")).ToList();
        if (equities[^1] == 0)
        {
            warnings.Add($"The account was ruined on {Stamp.Format(times[count - 1])}, and the run stopped there.");
        }

        return new BasketSimulation(
            [.. basket.Assets.Select(asset => asset.Name)], times[..count], [.. equities], [.. exposures.Select(series => series[..count])], basket.BarsPerYear)
        {
            SolverFailures = books.Sum(book => book.SolverFailures),
            BrokenBounds = books.Sum(book => book.BrokenBounds.Count),
            Warnings = warnings,
        };
    }

    /// <summary>A ruined book's path ends early. It holds nothing from then on.</summary>
    private static PathPoint PointOf(Simulation book, int index) => index < book.Path.Length ? book.Path[index] : default;
}

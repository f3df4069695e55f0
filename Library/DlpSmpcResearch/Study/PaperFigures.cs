using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>The figures that Tan and Hsieh print in their two tables (arXiv 2604.00415). They are only ever shown, never used in a run.</summary>
internal static class PaperFigures
{
    // Return in %, Sharpe, drawdown in % and Sortino, then the same at ε = 0.1%. Decimals, because they remember the digits printed.
    private static readonly Dictionary<(string Asset, string Column), decimal[]> Printed = new()
    {
        [("BTC-USD", "smpc")] = [145.03m, 1.39m, 17.63m, 1.64m, 130.17m, 1.27m, 19.45m, 1.59m],
        [("BTC-USD", "constant")] = [139.68m, 0.85m, 41.83m, 1.19m, 139.56m, 0.85m, 41.83m, 1.19m],
        [("BTC-USD", "hold")] = [1129.29m, 0.996m, 76.63m, 1.34m, 1129.29m, 0.996m, 76.63m, 1.34m],
        [("BTC-USD", "w1")] = [83.22m, 0.56m, 30.05m, 0.72m, 83.04m, 0.56m, 30.05m, 0.72m],
        [("BTC-USD", "w2")] = [145.33m, 0.68m, 33.86m, 0.85m, 58.57m, 0.42m, 39.12m, 0.54m],
        [("BTC-USD", "w3")] = [477.01m, 0.95m, 46.05m, 1.23m, 474.53m, 0.94m, 46.06m, 1.24m],
        [("BTC-USD", "annealing")] = [115.37m, 1.31m, 18.10m, 1.56m, 112.50m, 1.25m, 19.46m, 1.57m],
        [("BTC-USD", "evolution")] = [139.29m, 1.27m, 18.02m, 1.67m, 122.63m, 1.14m, 20.40m, 1.55m],
        [("BTC-USD", "basin-hopping")] = [145.03m, 1.39m, 17.63m, 1.67m, 129.26m, 1.24m, 19.46m, 1.58m],
        [("TSLA", "smpc")] = [194.13m, 1.42m, 12.17m, 2.52m, 174.03m, 1.314m, 13.33m, 2.28m],
        [("TSLA", "constant")] = [156.16m, 0.94m, 37.37m, 1.16m, 156.04m, 0.94m, 37.37m, 1.16m],
        [("TSLA", "hold")] = [1529.44m, 1.03m, 73.63m, 1.58m, 1529.44m, 1.03m, 73.63m, 1.58m],
        [("ETH-USD", "smpc")] = [249.84m, 1.70m, 10.18m, 3.20m, 231.33m, 1.56m, 11.51m, 2.90m],
        [("ETH-USD", "constant")] = [327.55m, 0.84m, 52.38m, 1.241m, 327.32m, 0.84m, 52.38m, 1.240m],
        [("ETH-USD", "hold")] = [2192.57m, 1.05m, 79.35m, 1.56m, 2192.56m, 1.05m, 79.35m, 1.56m],
        [("AAPL", "smpc")] = [91.80m, 1.04m, 12.85m, 1.61m, 73.91m, 0.87m, 12.92m, 1.34m],
        [("AAPL", "constant")] = [81.85m, 0.66m, 26.38m, 0.964m, 81.69m, 0.66m, 26.38m, 0.96m],
        [("AAPL", "hold")] = [285.42m, 0.87m, 33.36m, 1.29m, 285.42m, 0.87m, 33.36m, 1.29m],
    };

    /// <summary>Our four figures for a run beside the paper's. Both global and lbfgsb stand beside its DLP-SMPC column.</summary>
    public static PaperFigure[] Beside(string asset, ComparisonEntry entry, bool withCost)
    {
        var column = entry.Contender.Solver is { } solver && Contender.IsHeuristic(solver) ? solver : SettingsText.Spell(entry.Contender.Policy);
        var printed = Printed[(asset, column)].AsSpan(withCost ? 4 : 0);
        var ours = entry.Run(withCost).Metrics;
        return
        [
            new("totalReturn", "Total return, %", ours.TotalReturn, printed[0], 100),
            new("sharpe", "Sharpe", ours.Sharpe, printed[1], 1),
            new("maxDrawdown", "Max drawdown, %", ours.MaxDrawdown, printed[2], 100),
            new("sortino", "Sortino", ours.Sortino, printed[3], 1),
        ];
    }
}

/// <summary>One figure of ours beside the paper's.</summary>
/// <param name="Key">Its name in JSON and CSV.</param>
/// <param name="Label">Its name in tables.</param>
/// <param name="Ours">A fraction or a ratio, as are <see cref="Paper"/> and <see cref="Difference"/>.</param>
/// <param name="Printed">The paper's, in its units and to its digits.</param>
/// <param name="Scale">The paper's units in one of ours: 100 for percentages.</param>
internal sealed record PaperFigure(string Key, string Label, double? Ours, decimal Printed, int Scale)
{
    /// <summary>Stands in a table for a difference too small for the paper's digits.</summary>
    public const string Same = "same";

    public double Paper => (double)(Printed / Scale);

    public double? Difference => Ours - Paper;

    /// <summary>Whether ours rounds to the paper's at the digits printed.</summary>
    public bool Matches => Difference is { } difference && Math.Abs(difference * Scale) <= 0.5 * Math.Pow(10, -Printed.Scale);

    /// <summary>Ours, the paper's and the difference, in the paper's units and to its digits.</summary>
    public string[] Cells()
    {
        var digits = "0." + new string('0', Printed.Scale);
        var difference = Matches ? Same : Figure.Number(Difference * Scale, $"+{digits};-{digits}");
        return [Figure.Number(Ours * Scale, digits), Figure.Number((double)Printed, digits), difference];
    }
}

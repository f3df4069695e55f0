#nullable enable
using System;
using System.Globalization;
using System.Text;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;

namespace DlpSmpcLean;

/// <summary>What the user sees of a run: charts, runtime statistics and, on request, a table of every bar.</summary>
internal sealed class Dashboard
{
    /// <summary>A backtest in the cloud keeps 4,000 points of a series by default, and drops the rest.</summary>
    private const int MaxPoints = 3_900;

    private readonly QCAlgorithm _algorithm;
    private readonly string? _pathKey;
    private readonly StringBuilder _path = new("date,long,short,weight,exposure,equity,traded,fees,ready,solver,broken");
    private DateTime _nextPlot;

    public Dashboard(QCAlgorithm algorithm, TraderSettings settings)
    {
        (_algorithm, _pathKey) = (algorithm, algorithm.LiveMode ? null : settings.PathKey);
        _path.Append(settings.Allocation is null ? "\n" : ",asset,target\n");
    }

    /// <summary>Charts a basket's targets, each a fraction of equity.</summary>
    public void Plot(double gross, double net)
    {
        if (TakePoint())
        {
            _algorithm.Plot("Exposure wanted", "Gross", gross);
            _algorithm.Plot("Exposure wanted", "Net", net);
        }
    }

    public void Plot(Decision decision, decimal longCapital, decimal shortCapital)
    {
        if (!TakePoint())
        {
            return;
        }

        _algorithm.Plot("Sub-portfolios", "Long", longCapital);
        _algorithm.Plot("Sub-portfolios", "Short", shortCapital);
        _algorithm.Plot("Model book", "Long sleeve", decision.Book.LongSleeve.SafeDecimalCast());
        _algorithm.Plot("Model book", "Short sleeve", decision.Book.ShortSleeve.SafeDecimalCast());
        _algorithm.Plot("Policy", "Weight", decision.Weight);
        _algorithm.Plot("Policy", "Exposure", decision.Exposure);
    }

    public void Show(Decision decision, Controller controller)
    {
        Show("Weight", decision.Weight, "0.0000");
        Show("Exposure", decision.Exposure, "0.00%");
        Show("Long sleeve", decision.Book.LongSleeve, "0.00");
        Show("Short sleeve", decision.Book.ShortSleeve, "0.00");
        Show("Solver failures", controller.SolverFailures);
        Show("Broken bounds", controller.BrokenBounds);
    }

    public void ShowAccount(double gap, int rejections, int marginCalls, DrawdownStop stop)
    {
        Show("Gap to target", gap, "0.00%");
        Show("Rejected orders", rejections);
        Show("Margin calls", marginCalls);
        _algorithm.SetRuntimeStatistic("Drawdown stop", stop.Status);
    }

    /// <summary>Notes a decision, and the account as LEAN values it before that close's trade. A basket adds the asset's number and target.</summary>
    public void Record(DateTime stamp, Decision decision, bool isReady, (int Asset, double Target)? basket = null)
    {
        if (_pathKey is not null)
        {
            var (book, account) = (decision.Book, _algorithm.Portfolio);
            _path.Append(IsoTime.Format(stamp))
                .Append(CultureInfo.InvariantCulture, $",{book.LongSleeve},{book.ShortSleeve},{decision.Weight},{decision.Exposure},")
                .Append(CultureInfo.InvariantCulture, $"{account.TotalPortfolioValue},{account.TotalSaleVolume},{account.TotalFees},")
                .Append(CultureInfo.InvariantCulture, $"{isReady},{decision.SolverExit},{decision.BoundBroken}")
                .Append(basket is var (asset, target) ? FormattableString.Invariant($",{asset},{target}\n") : "\n");
        }
    }

    public void Show(string name, double value, string format = "0") =>
        _algorithm.SetRuntimeStatistic(name, value.ToString(format, CultureInfo.InvariantCulture));

    public void SavePath()
    {
        if (_pathKey is not null && !_algorithm.ObjectStore.Save(_pathKey, _path.ToString()))
        {
            throw new InvalidInputException($"The object store refused to save \"{_pathKey}\".");
        }
    }

    /// <summary>Whether the charts have room for a point now, which then counts as plotted.</summary>
    private bool TakePoint()
    {
        if (_algorithm.UtcTime < _nextPlot)
        {
            return false;
        }

        _nextPlot = _algorithm.UtcTime + (_algorithm.LiveMode ? TimeSpan.Zero : (_algorithm.EndDate - _algorithm.StartDate) / MaxPoints);
        return true;
    }
}

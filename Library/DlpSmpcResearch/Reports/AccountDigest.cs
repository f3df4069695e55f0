namespace DlpSmpcResearch;

/// <summary>What a report shows of one account, gathered close by close. It keeps a small share of what it is given.</summary>
internal sealed class AccountDigest
{
    private const double TailShare = 0.05;

    /// <summary>A shorter run's return isn't compounded into a yearly rate.</summary>
    private const double LeastDaysToAnnualise = 180;

    private readonly RollingMoments _rolling;
    private readonly PriorityQueue<double, double> _worstBars = new();
    private readonly List<(DateTime Month, double Opening, double Closing)> _months = [];
    private readonly int _tailBars;
    private MetricsTally _tally;
    private DateTime _monthEnd;

    /// <summary>Starts a digest that will be given at most <paramref name="closes"/> values.</summary>
    public AccountDigest(string name, Ink ink, int closes, double barsPerYear)
    {
        (Name, Ink, BarsPerYear) = (name, ink, barsPerYear);
        (Equity, Underwater, RollingSharpe, RollingVolatility) = (new(closes), new(closes), new(closes), new(closes));
        RollingWindow = (int)Math.Max(10, Math.Min(barsPerYear / 2, closes / 4));
        _rolling = new RollingMoments(RollingWindow);
        _tailBars = TailBars(closes - 1);
    }

    public string Name { get; }

    public Ink Ink { get; }

    public double BarsPerYear { get; }

    /// <summary>Half a year of bars, or a quarter of a short run, and at least 10.</summary>
    public int RollingWindow { get; }

    public Curve Equity { get; }

    /// <summary>The fall from the peak, as a negative fraction.</summary>
    public Curve Underwater { get; }

    public Curve RollingSharpe { get; }

    public Curve RollingVolatility { get; }

    public DrawdownTally Drawdowns { get; } = new();

    /// <summary>The number of returns, one less than the closes.</summary>
    public int Bars { get; private set; } = -1;

    public DateTime Start { get; private set; }

    public DateTime End { get; private set; }

    public double Closing { get; private set; }

    public double BestBar { get; private set; } = double.NegativeInfinity;

    public double WorstBar { get; private set; } = double.PositiveInfinity;

    public Metrics Metrics => _tally.Finish(BarsPerYear);

    /// <summary>The compound yearly rate over calendar time.</summary>
    public double? AnnualReturn =>
        (End - Start).TotalDays is >= LeastDaysToAnnualise and var days ? Math.Pow(1 + Metrics.TotalReturn, 365.25 / days) - 1 : null;

    /// <summary>The standard error of the annualised Sharpe ratio, were the returns independent and normal.</summary>
    public double? SharpeError => Metrics.Sharpe is { } sharpe ? Math.Sqrt((BarsPerYear + sharpe * sharpe / 2) / Bars) : null;

    /// <summary>The mean of the worst 5% of the returns, their number rounded up.</summary>
    public double? ExpectedShortfall =>
        Bars > 0 ? _worstBars.UnorderedItems.Select(item => item.Element).Order().Take(TailBars(Bars)).Average() : null;

    /// <summary>The return of each calendar month in which a bar ended.</summary>
    public IEnumerable<(DateTime Month, double Return)> Months => _months.Select(month => (month.Month, month.Closing / month.Opening - 1));

    public IEnumerable<(int Year, double Return)> Years =>
        _months.GroupBy(month => month.Month.Year).Select(year => (year.Key, year.Last().Closing / year.First().Opening - 1));

    public static AccountDigest Of(string name, Ink ink, Simulation run)
    {
        var account = new AccountDigest(name, ink, run.Path.Length, run.BarsPerYear);
        for (var i = 0; i < run.Path.Length; i++)
        {
            account.Add(run.Times[i], run.Path[i].Equity);
        }

        return account;
    }

    /// <summary>Takes the next value. The first must be above 0; any after a value of 0 are ignored.</summary>
    public void Add(DateTime time, double equity)
    {
        if (Bars < 0)
        {
            (Start, _tally) = (time, new MetricsTally(equity));
        }
        else if (Closing > 0)
        {
            _tally.Add(equity);
            AddReturn(equity / Closing - 1);
            AddToMonth(time, equity);
        }
        else
        {
            return;
        }

        (End, Closing, Bars) = (time, equity, Bars + 1);
        var position = Curve.Position(time);
        var deviation = _rolling.IsFull ? _rolling.Deviation : double.NaN;
        Equity.Add(position, equity);
        Underwater.Add(position, 0 - Drawdowns.Add(time, equity));
        RollingVolatility.Add(position, deviation * Math.Sqrt(BarsPerYear));
        RollingSharpe.Add(position, _rolling.Mean / deviation * Math.Sqrt(BarsPerYear));
    }

    private static int TailBars(int bars) => Math.Max(1, (int)Math.Ceiling(TailShare * bars - 1e-9));

    private void AddReturn(double change)
    {
        (BestBar, WorstBar) = (Math.Max(BestBar, change), Math.Min(WorstBar, change));
        _rolling.Add(change);

        // The queue's head is the mildest of the worst.
        if (_worstBars.Count < _tailBars)
        {
            _worstBars.Enqueue(change, -change);
        }
        else
        {
            _worstBars.EnqueueDequeue(change, -change);
        }
    }

    private void AddToMonth(DateTime time, double equity)
    {
        if (time > _monthEnd)
        {
            var month = new DateTime(time.Year, time.Month, 1);
            _monthEnd = month.AddTicks(DateTime.DaysInMonth(time.Year, time.Month) * TimeSpan.TicksPerDay - 1);
            _months.Add((month, Closing, equity));
        }

        _months[^1] = _months[^1] with { Closing = equity };
    }
}

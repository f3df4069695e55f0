#nullable enable
using System;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Indicators;

namespace DlpSmpcLean;

/// <summary>The controller as a LEAN indicator. It takes closes, and its value is the exposure to hold until the next one, from −1 to 1.</summary>
public sealed class DlpSmpcIndicator : Indicator, IIndicatorWarmUpPeriodProvider
{
    private readonly DateTime _inception;
    private readonly Identity _weight, _longSleeve, _shortSleeve;
    private Controller _controller;
    private DateTime? _lastTime;

    /// <summary>Creates the indicator.</summary>
    /// <param name="settings">The controller's settings. By default the paper's for BTC.</param>
    /// <param name="inception">Closes before this date or time only fill the estimation window. By default the book opens at the first.</param>
    /// <param name="name">Its name on charts.</param>
    public DlpSmpcIndicator(ControllerSettings? settings = null, DateTime? inception = null, string name = "DLP-SMPC")
        : base(name)
    {
        _controller = new Controller(settings ?? new ControllerSettings());
        _inception = inception ?? DateTime.MinValue;
        (_weight, _longSleeve, _shortSleeve) = (new Identity($"{name} weight"), new Identity($"{name} long"), new Identity($"{name} short"));
    }

    /// <summary>Whether the book has opened and the estimation window is full.</summary>
    public override bool IsReady => _controller.Bars > 0 && _controller.IsReady;

    /// <summary>The closes that it takes to become ready.</summary>
    public int WarmUpPeriod => _controller.WarmUpCloses + 1;

    /// <summary>The latest decision in full, the solver's exit reason included.</summary>
    public Decision Decision => _controller.Current;

    /// <summary>The sleeves' common weight.</summary>
    public IndicatorBase<IndicatorDataPoint> Weight => _weight;

    /// <summary>The long sleeve of the model book, which opens at 100 in all.</summary>
    public IndicatorBase<IndicatorDataPoint> LongSleeve => _longSleeve;

    /// <summary>The short sleeve of the model book.</summary>
    public IndicatorBase<IndicatorDataPoint> ShortSleeve => _shortSleeve;

    /// <summary>On raw prices, restates the last close after a split or dividend, so that the next return is the holder's.</summary>
    /// <param name="factor">A split's SplitFactor, or 1 − Distribution / ReferencePrice for a dividend.</param>
    public void AdjustLastClose(decimal factor) => _controller.AdjustLastClose((double)factor);

    /// <inheritdoc />
    public override void Reset()
    {
        (_controller, _lastTime) = (new Controller(_controller.Settings), null);
        _weight.Reset();
        _longSleeve.Reset();
        _shortSleeve.Reset();
        base.Reset();
    }

    /// <summary>Leaves the indicator as it is for a close that isn't above 0, or that repeats the last one's time.</summary>
    protected override IndicatorResult ValidateAndComputeNextValue(IndicatorDataPoint input) =>
        input.Value <= 0 || input.EndTime <= _lastTime ? new IndicatorResult(0, IndicatorStatus.InvalidInput) : base.ValidateAndComputeNextValue(input);

    /// <inheritdoc />
    protected override decimal ComputeNextValue(IndicatorDataPoint input)
    {
        // A daily bar that ends at midnight is the close of the day before.
        if (input.EndTime < _inception || (input.EndTime == _inception && _inception.TimeOfDay == TimeSpan.Zero))
        {
            _controller.WarmUp((double)input.Value);
        }
        else
        {
            _controller.Update((double)input.Value);
        }

        _lastTime = input.EndTime;
        _weight.Update(input.EndTime, (decimal)Decision.Weight);
        _longSleeve.Update(input.EndTime, Decision.Book.LongSleeve.SafeDecimalCast());
        _shortSleeve.Update(input.EndTime, Decision.Book.ShortSleeve.SafeDecimalCast());
        return (decimal)Decision.Exposure;
    }
}

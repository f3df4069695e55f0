using QuantConnect.Algorithm;
using QuantConnect.Algorithm.Framework.Execution;
using QuantConnect.Algorithm.Framework.Portfolio;
using QuantConnect.Data;
using QuantConnect.Orders;

namespace DlpSmpcLean.Tests;

/// <summary>
/// A backtest whose models are thrown away on the 5th of every even month and started again from the object store, as a live restart would.
/// They stay down until the 12th, and hear nothing of the bars, splits and dividends between.
/// </summary>
public class RestartingBasketAlgorithm : QCAlgorithm
{
    private TraderSettings _settings;
    private ObjectStateStore _store;
    private Venue _venue;
    private DlpSmpcPortfolioConstructionModel _model;

    public override void Initialize()
    {
        _settings = new TraderSettings(new ParameterReader(GetParameters()), isLive: false, isBasket: true);
        _store = new ObjectStateStore(this, null);
        _venue = new Venue(this, _settings);
        StartModels();
    }

    public override void OnData(Slice slice)
    {
        Journal.WritePositions(this);
        if (Time.Month % 2 == 0 && Time.Day is >= 5 and < 12)
        {
            _model = null;
            SetPortfolioConstruction(new NullPortfolioConstructionModel());
            SetExecution(new NullExecutionModel());
        }
        else if (_model is null)
        {
            StartModels();
        }
    }

    public override void OnOrderEvent(OrderEvent orderEvent) => Journal.WriteOrder(this, orderEvent);

    public override void OnEndOfAlgorithm() => _model.Finish();

    private void StartModels()
    {
        SetPortfolioConstruction(_model = new DlpSmpcPortfolioConstructionModel(this, _settings, _store, _venue));
        SetExecution(new ImmediateExecutionModel());
    }
}

#nullable enable
using System;
using Newtonsoft.Json.Linq;

namespace DlpSmpcLean;

/// <summary>Trips when equity falls too far from its peak, and stays tripped, through restarts too, until the user says to resume.</summary>
internal sealed class DrawdownStop
{
    private readonly double _limit;
    private readonly StateSlot? _slot;
    private string _resume = "";
    private double _peak;

    /// <summary>Creates the stop, taking up its saved state.</summary>
    /// <param name="limit">The fall that trips it, as a fraction of the peak, or 0 for none.</param>
    /// <param name="resume">Any text that differs from the last one given clears the stop and the peak.</param>
    /// <param name="store">Where it is saved, or null in a backtest.</param>
    /// <param name="folder">Its key prefix. The controller's settings are no part of it, so changing them doesn't clear the stop.</param>
    public DrawdownStop(double limit, string? resume, IStateStore? store, string folder)
    {
        _limit = limit;
        _slot = store is null ? null : new StateSlot(store, $"{folder}/drawdown.json", folder);
        _slot?.TryLoad(Restore, "Delete it to measure the drawdown afresh.");
        if (resume is not null && resume != _resume)
        {
            (_resume, _peak, IsTripped) = (resume, 0, false);
        }
    }

    public bool IsTripped { get; private set; }

    /// <summary>Takes the account's value, and tells whether that trips the stop just now.</summary>
    public bool Trips(double equity)
    {
        var wasTripped = IsTripped;
        _peak = Math.Max(_peak, equity);
        IsTripped |= _limit > 0 && _peak > 0 && equity <= _peak * (1 - _limit);
        _slot?.Save(new JObject { ["peak"] = _peak, ["tripped"] = IsTripped, ["resume"] = _resume });
        return IsTripped && !wasTripped;
    }

    private void Restore(JToken state) =>
        (_peak, IsTripped, _resume) =
            (StateSlot.Field<double>(state, "peak"), StateSlot.Field<bool>(state, "tripped"), StateSlot.Field<string>(state, "resume"));
}

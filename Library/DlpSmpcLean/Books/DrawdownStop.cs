#nullable enable
using System;
using Newtonsoft.Json.Linq;

namespace DlpSmpcLean;

/// <summary>Trips when equity falls too far from its peak, and stays tripped, through restarts too, until the user says to resume.</summary>
internal sealed class DrawdownStop
{
    private readonly double _limit;
    private readonly StateSlot? _slot;
    private readonly Action<string>? _warn;
    private string _resume = "";
    private double _peak;

    /// <summary>Creates the stop, taking up its saved state.</summary>
    /// <param name="limit">The fall that trips it, as a fraction of the peak, or 0 for none.</param>
    /// <param name="resume">Any text that differs from the last one given clears the stop and the peak.</param>
    /// <param name="store">Where it is saved, or null in a backtest.</param>
    /// <param name="folder">Its key prefix. The controller's settings are no part of it, so changing them doesn't clear the stop.</param>
    /// <param name="warn">Tells the user that it has tripped, or still is.</param>
    public DrawdownStop(double limit, string? resume, IStateStore? store, string folder, Action<string>? warn = null)
    {
        (_limit, _warn) = (limit, warn);
        _slot = store is null ? null : new StateSlot(store, $"{folder}/drawdown.json", folder);
        _slot?.TryLoad(Restore, "Delete it to measure the drawdown afresh.");
        if (resume is not null && resume != _resume)
        {
            (_resume, _peak, IsTripped) = (resume, 0, false);
        }

        if (IsTripped)
        {
            warn?.Invoke("The drawdown stop is still tripped, so no position is held. To trade again, deploy with a new value of resume.");
        }
    }

    public bool IsTripped { get; private set; }

    public string Status => IsTripped ? "tripped" : _limit > 0 ? "armed" : "off";

    /// <summary>Takes the account's value, and tells whether that trips the stop just now.</summary>
    public bool Trips(double equity)
    {
        var wasTripped = IsTripped;
        _peak = Math.Max(_peak, equity);
        IsTripped |= _limit > 0 && _peak > 0 && equity <= _peak * (1 - _limit);
        _slot?.Save(new JObject { ["peak"] = _peak, ["tripped"] = IsTripped, ["resume"] = _resume });
        if (IsTripped == wasTripped)
        {
            return false;
        }

        _warn?.Invoke("The drawdown stop has tripped, and what is held is being closed. To trade again, deploy with a new value of resume.");
        return true;
    }

    private void Restore(JToken state) =>
        (_peak, IsTripped, _resume) =
            (StateSlot.Field<double>(state, "peak"), StateSlot.Field<bool>(state, "tripped"), StateSlot.Field<string>(state, "resume"));
}

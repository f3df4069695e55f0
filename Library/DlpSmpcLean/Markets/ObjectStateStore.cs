#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using DlpSmpc;
using QuantConnect;
using QuantConnect.Algorithm;
using QuantConnect.Brokerages;
using QuantConnect.Storage;

namespace DlpSmpcLean;

/// <summary>Live state in LEAN's object store.</summary>
internal sealed class ObjectStateStore : IStateStore
{
    private readonly ObjectStore _store;
    private readonly string _mode;

    /// <summary>Create it before setting a brokerage model: until then, the model tells which brokerage LEAN is connected to.</summary>
    /// <param name="algorithm">The algorithm.</param>
    /// <param name="deployment">A label that keeps this deployment's state apart from another's at the same brokerage.</param>
    public ObjectStateStore(QCAlgorithm algorithm, string? deployment)
    {
        _store = algorithm.ObjectStore;
        var model = algorithm.BrokerageModel.GetType();
        var brokerage = model == typeof(DefaultBrokerageModel) ? "paper" : "live-" + model.Name.Replace("BrokerageModel", "").ToLowerInvariant();
        _mode = deployment is null ? brokerage : $"{brokerage}_{deployment}";
    }

    public IEnumerable<string> Keys => _store.Keys;

    /// <summary>The key prefix of a basket's own state. Its assets are no part of it, so changing them doesn't clear a drawdown stop.</summary>
    public string BasketFolder => $"dlpsmpc/{_mode}/basket";

    /// <summary>The key prefix of one asset's state. LEAN's identifier holds the market and survives a change of ticker.</summary>
    public string Folder(Symbol symbol) => $"dlpsmpc/{_mode}/{StateSlot.KeyPart(symbol.ID.ToString())}";

    public string? Read(string key) => _store.ContainsKey(key) ? _store.Read(key) ?? "" : null;

    public void Write(string key, string text)
    {
        if (!_store.Save(key, text) || !IsOnDisk(key, text))
        {
            throw new InvalidInputException($"Trading is stopped, because the object store couldn't save \"{key}\". Make room in it and deploy again.");
        }
    }

    /// <summary>LEAN writes to disk every few seconds, or at once when it is asked for a key's path. If that fails, it only logs the error.</summary>
    private bool IsOnDisk(string key, string text)
    {
        try
        {
            return File.ReadAllText(_store.GetFilePath(key)) == text;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}

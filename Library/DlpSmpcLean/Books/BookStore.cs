#nullable enable
using System;
using System.Linq;
using DlpSmpc;
using Newtonsoft.Json.Linq;
using static DlpSmpcLean.StateSlot;

namespace DlpSmpcLean;

/// <summary>How far a book has come, beside what its controller remembers.</summary>
/// <param name="Inception">The book opens at the first close at or after this.</param>
/// <param name="LastClose">The stamp of the last close that the controller took.</param>
/// <param name="LastOrdered">The stamp of the last close for which the orders have gone out.</param>
internal readonly record struct BookProgress(DateTime Inception, DateTime? LastClose, DateTime? LastOrdered);

/// <summary>Saves one asset's book under a key of its mode, asset and settings.</summary>
internal sealed class BookStore
{
    private const string Rebuild = "Delete it and deploy with inception set to the date on which the book opened: the book is then rebuilt from history.";

    private readonly IStateStore _store;
    private readonly StateSlot _slot;
    private readonly string _prefix;

    /// <summary>Creates the store.</summary>
    /// <param name="store">Where it is kept.</param>
    /// <param name="folder">A key prefix that names the mode and the asset.</param>
    /// <param name="period">The name of the bars' length.</param>
    /// <param name="settings">The controller's settings.</param>
    public BookStore(IStateStore store, string folder, string period, ControllerSettings settings)
    {
        var owner = string.Join(" ", SettingsText.Format(settings).Select(pair => $"{pair.Key}={pair.Value}").Prepend($"{folder} {period}"));
        (_store, _prefix) = (store, $"{folder}/book-");
        _slot = new StateSlot(store, $"{_prefix}{Hash(owner)}.json", owner);
    }

    /// <summary>Restores the controller and returns the book's progress, or returns null if a new book is to open.</summary>
    /// <param name="controller">A controller that has seen no price.</param>
    /// <param name="inception">The inception that the user asked for, if any.</param>
    public BookProgress? Load(Controller controller, DateTime? inception)
    {
        BookProgress progress = default;
        if (!_slot.TryLoad(state => progress = Restore(state, controller), Rebuild))
        {
            // A changed setting would otherwise open a new book, and move the position, without anyone having asked for that.
            var other = _store.Keys.FirstOrDefault(key => key.StartsWith(_prefix, StringComparison.Ordinal));
            return other is null
                ? null
                : throw new StateSlot(_store, other, "").Stop(
                    "is this asset's book under other settings. " +
                    "Deploy with the settings in its \"owner\" to continue it, or delete the key to open another.");
        }

        return inception is null || inception == progress.Inception
            ? progress
            : throw _slot.Stop(
                $"has the inception {IsoTime.Format(progress.Inception)}, not {IsoTime.Format(inception.Value)}. " +
                "Remove the inception parameter to continue that book, or delete the key to open a new one.");
    }

    public void Save(ControllerState state, BookProgress progress) => _slot.Save(new JObject
    {
        ["inception"] = IsoTime.Format(progress.Inception),
        ["lastBar"] = progress.LastClose is { } close ? IsoTime.Format(close) : "",
        ["lastOrdered"] = progress.LastOrdered is { } ordered ? IsoTime.Format(ordered) : "",
        ["bars"] = state.Bars,
        ["lastClose"] = state.LastClose,
        ["solverFailures"] = state.SolverFailures,
        ["brokenBounds"] = state.BrokenBounds,
        ["tranches"] = new JArray(state.Tranches.Select(tranche => new JObject
        {
            ["long"] = tranche.Book.LongSleeve,
            ["short"] = tranche.Book.ShortSleeve,
            ["weight"] = tranche.Weight,
            ["previousWeight"] = tranche.PreviousWeight,
        })),
        ["returns"] = new JArray(state.Returns),
    });

    /// <summary>The error for a book whose missed bars can't be had.</summary>
    public InvalidInputException CannotCatchUp(DateTime lastClose, DateTime firstAvailable) => _slot.Stop(
        $"ends at {IsoTime.Format(lastClose)}, but the history is too short to replay the bars since: it starts at {IsoTime.Format(firstAvailable)}. " +
        "Deploy with a history provider that reaches back that far, or delete the key to open a new book.");

    private static BookProgress Restore(JToken state, Controller controller)
    {
        var tranches = Field<JObject[]>(state, "tranches").Select(tranche => new TrancheState(
            new Book(Field<double>(tranche, "long"), Field<double>(tranche, "short")),
            Field<double>(tranche, "weight"),
            Field<double>(tranche, "previousWeight")));
        controller.Restore(new ControllerState(
            Field<int>(state, "bars"), Field<double>(state, "lastClose"), Field<double[]>(state, "returns"), tranches.ToArray(),
            Field<int>(state, "solverFailures"), Field<int>(state, "brokenBounds")));
        return new BookProgress(Stamp("inception") ?? throw new FormatException("Its inception is empty."), Stamp("lastBar"), Stamp("lastOrdered"));

        DateTime? Stamp(string name) => Field<string>(state, name) switch
        {
            "" => null,
            var text => IsoTime.TryParse(text, out var stamp) ? stamp : throw new FormatException($"Its \"{name}\" is no date."),
        };
    }
}

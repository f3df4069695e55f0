#nullable enable
using System.Collections.Generic;

namespace DlpSmpc;

/// <summary>All that a <see cref="Controller"/> remembers. With the same settings it restores one exactly.</summary>
/// <param name="Bars">Closes traded since inception, warm-up excluded.</param>
/// <param name="LastClose">The last close seen, or 0 before the first.</param>
/// <param name="Returns">The returns in the estimation window, oldest first.</param>
/// <param name="Tranches">Each tranche's book and weights.</param>
/// <param name="SolverFailures">Solves that have failed so far.</param>
/// <param name="BrokenBounds">Bars so far on which a sleeve fell below 0.</param>
public sealed record ControllerState(
    int Bars, double LastClose, IReadOnlyList<double> Returns, IReadOnlyList<TrancheState> Tranches, int SolverFailures, int BrokenBounds);

/// <summary>One tranche at a close.</summary>
/// <param name="Book">Its sleeves.</param>
/// <param name="Weight">The weight chosen at this close.</param>
/// <param name="PreviousWeight">The weight held up to it.</param>
public readonly record struct TrancheState(Book Book, double Weight, double PreviousWeight);

/// <summary>What the controller wants held from one close to the next.</summary>
public readonly record struct Decision
{
    /// <summary>The model book at this close. With tranches, their average.</summary>
    public Book Book { get; internal init; }

    /// <summary>The sleeves' common weight. With tranches, their average by value.</summary>
    public double Weight { get; internal init; }

    /// <summary>The net position as a fraction of equity, from −1 to 1: w·(V_L − V_S)/(V_L + V_S).</summary>
    public double Exposure { get; internal init; }

    /// <summary>The solver's exit reason, or null if nothing was solved. With tranches, a failure if any failed.</summary>
    public SolverExit? SolverExit { get; internal init; }

    /// <summary>Whether the last return took a sleeve below 0, so that it became 0 and the other bore the deficit.</summary>
    public bool BoundBroken { get; internal init; }

    /// <summary>Whether the book is empty. The exposure is then 0 for good.</summary>
    public bool IsRuined => Book.Total == 0;

    /// <summary>The paper's cost over the coming bar, as a fraction of the book.</summary>
    internal double CostDrag { get; init; }
}

#nullable enable
using System;
using System.Diagnostics.CodeAnalysis;

namespace DlpSmpc;

/// <summary>A setting, price or file can't be used. The message names the cause and is meant for the user.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the error with a message for the user.</summary>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Throws unless <paramref name="valid"/>: "NAME must be RULE, but is VALUE."</summary>
    internal static void Require([DoesNotReturnIf(false)] bool valid, string name, string rule, double value)
    {
        if (!valid)
        {
            Throw(name, rule, value);
        }
    }

    [DoesNotReturn]
    private static void Throw(string name, string rule, double value) =>
        throw new InvalidInputException(FormattableString.Invariant($"{name} must be {rule}, but is {value}."));
}

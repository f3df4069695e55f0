#nullable enable
using System;
using System.Collections.Generic;
using System.Linq;
using DlpSmpc;

namespace DlpSmpcLean;

/// <summary>
/// Reads an algorithm's parameters strictly, where LEAN's GetParameter would take "0,5" for 5 and "abc" for the default.
/// A parameter that is absent or blank reads as null.
/// </summary>
public sealed class ParameterReader
{
    private readonly Dictionary<string, string> _values = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _known = new(StringComparer.Ordinal);

    /// <summary>Creates a reader.</summary>
    /// <param name="parameters">The algorithm's parameters: <c>GetParameters()</c>.</param>
    /// <param name="defaults">Values for those that aren't set.</param>
    public ParameterReader(IEnumerable<KeyValuePair<string, string>> parameters, IEnumerable<KeyValuePair<string, string>>? defaults = null)
    {
        foreach (var (name, text) in defaults?.Concat(parameters) ?? parameters)
        {
            if (!string.IsNullOrWhiteSpace(text))
            {
                _values[name] = text.Trim();
            }
        }
    }

    /// <summary>Reads text.</summary>
    public string? Text(string name)
    {
        _known.Add(name);
        return _values.GetValueOrDefault(name);
    }

    /// <summary>Reads a number from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public double? Number(string name, double least, double most)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        var value = SettingsText.ParseNumber(name, text);
        return value >= least && value <= most
            ? value
            : throw new InvalidInputException(FormattableString.Invariant($"{name} must be from {least} to {most}, but is {text}."));
    }

    /// <summary>Reads true or false.</summary>
    public bool? Switch(string name) => Text(name) is { } text ? SettingsText.ParseSwitch(name, text) : null;

    /// <summary>Reads the name of an enum's member, in lower case with a hyphen between its words.</summary>
    public T? Choice<T>(string name)
        where T : struct, Enum => Text(name) is { } text ? SettingsText.ParseChoice<T>(name, text) : null;

    /// <summary>Reads an ISO date or UTC time. With <paramref name="endOfDay"/>, a bare date stands for its last instant.</summary>
    public DateTime? Time(string name, bool endOfDay = false)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        if (!IsoTime.TryParse(text, out var time) || time.Year is < 1900 or > 2200)
        {
            throw new InvalidInputException($"{name} must be a date from 1900 to 2200, such as 2020-01-31 or 2020-01-31T16:00, but is \"{text}\".");
        }

        return endOfDay && !text.Contains('T') ? time.AddTicks(TimeSpan.TicksPerDay - 1) : time;
    }

    /// <summary>Reads every controller setting, under the names of <see cref="SettingsText.Names"/>.</summary>
    public ControllerSettings ReadControllerSettings()
    {
        _known.UnionWith(SettingsText.Names);
        return SettingsText.Parse(Text);
    }

    /// <summary>Throws if a parameter was set that nothing has read, so that a mistyped name can't pass for a default.</summary>
    public void RejectUnknown()
    {
        var unknown = _values.Keys.Where(name => !_known.Contains(name)).Select(name => $"\"{name}\"").ToArray();
        if (unknown.Length > 0)
        {
            throw new InvalidInputException($"Unknown parameter {string.Join(", ", unknown)}. The parameters are {string.Join(", ", _known)}.");
        }
    }
}

using System.CommandLine;
using System.CommandLine.Parsing;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>A flag with a value, kept as text so that it is parsed as strictly as a LEAN parameter.</summary>
internal sealed class Flag
{
    private readonly Option<string> _option;

    /// <summary>Adds --<paramref name="name"/> to the command.</summary>
    public Flag(Command command, string name, string placeholder, string help)
    {
        _option = new Option<string>("--" + name) { Description = help, HelpName = placeholder };
        command.Add(_option);
    }

    /// <summary>Whether the user typed --<paramref name="name"/>.</summary>
    public static bool IsGiven(ParseResult parsed, string name) =>
        parsed.CommandResult.Children.Any(child => child is OptionResult { Implicit: false } given && given.Option.Name == "--" + name);

    public string? Text(ParseResult parsed) => parsed.GetValue(_option);

    public double? Number(ParseResult parsed) => Text(parsed) is { } text ? SettingsText.ParseNumber(_option.Name, text) : null;

    public int? Integer(ParseResult parsed) => Text(parsed) is { } text ? SettingsText.ParseInteger(_option.Name, text) : null;

    public DateTime? Time(ParseResult parsed, bool endOfDay = false) => Text(parsed) is { } text ? Stamp.Parse(_option.Name, text, endOfDay) : null;

    public T? Choice<T>(ParseResult parsed)
        where T : struct, Enum => Text(parsed) is { } text ? SettingsText.ParseChoice<T>(_option.Name, text) : null;

    /// <summary>A file or folder name, which may not be blank.</summary>
    public string? Path(ParseResult parsed) => Text(parsed) is { } text && string.IsNullOrWhiteSpace(text)
        ? throw new InvalidInputException($"{_option.Name} must name a path, but is blank.")
        : Text(parsed);
}

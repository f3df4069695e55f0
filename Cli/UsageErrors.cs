using System.CommandLine;
using System.CommandLine.Parsing;

namespace DlpSmpcCli;

/// <summary>Finds the one thing most worth saying about a command line that can't run.</summary>
internal static class UsageErrors
{
    /// <summary>The message, or null if the line is fine.</summary>
    public static string? Find(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var path = string.Join(' ', Ancestry(parsed.CommandResult).Reverse().Select(parent => parent.Name));

        // The parser takes an unknown flag for a file name wherever one may stand.
        var words = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        var isLiteral = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        if (!isLiteral && words.FirstOrDefault(word => word is ['-', not (>= '0' and <= '9' or '.'), ..]) is { } flag)
        {
            var name = flag.Split('=')[0];
            var flags = command.Options.Select(option => option.Name).Append("--help");
            return $"{path} has no flag {name}. {Suggest(name, flags) ?? $"See {path} --help."}";
        }

        if (command.Subcommands.Count > 0 && parsed.Errors.Count > 0)
        {
            var names = command.Subcommands.Select(subcommand => subcommand.Name).ToArray();
            var choices = $"The commands are {string.Join(", ", names)}.";
            return parsed.UnmatchedTokens is [var word, ..]
                ? $"{path} has no command {word}. {Suggest(word, names) ?? choices}"
                : $"{path} needs a command. {choices}";
        }

        return parsed.Errors.Count > 0 ? $"{parsed.Errors[0].Message} See {path} --help." : null;
    }

    private static IEnumerable<Command> Ancestry(SymbolResult? result) =>
        result is CommandResult command ? Ancestry(command.Parent).Prepend(command.Command) : [];

    private static string? Suggest(string word, IEnumerable<string> names)
    {
        var typed = word.TrimStart('-').ToLowerInvariant();
        var nearest = names
            .Select(name => (Name: name, Edits: typed.Length > 2 && name.Contains(typed, StringComparison.Ordinal) ? 1 : Edits(typed, name.TrimStart('-'))))
            .MinBy(candidate => candidate.Edits);
        return nearest.Edits <= Math.Min(2, typed.Length / 2) ? $"Did you mean {nearest.Name}?" : null;
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}

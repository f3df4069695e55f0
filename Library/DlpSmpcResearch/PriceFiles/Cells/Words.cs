namespace DlpSmpcResearch.PriceFiles;

/// <summary>Compares and quotes a file's text in the same way under every culture.</summary>
internal static class Words
{
    private const string Accented = "àáâãäåąăçćčďèéêëęěğìíîïıİłñńňòóôõöøőřśšşșťțùúûüůűýźżžёάέήίόύώ";
    private const string Plain = "aaaaaaaacccdeeeeeegiiiiiilnnnooooooorssssttuuuuuuyzzzеαεηιουω";

    /// <summary>Lower case without accents. Unicode normalisation would need the globalisation data that the tool runs without.</summary>
    public static char Fold(char letter)
    {
        letter = char.ToLowerInvariant(letter);
        return !char.IsAscii(letter) && Accented.IndexOf(letter) is >= 0 and var index ? Plain[index] : letter;
    }

    /// <summary>Only the letters and digits, folded: "Adj. Close*" becomes "adjclose".</summary>
    public static string Squash(ReadOnlySpan<char> text)
    {
        var letters = new char[text.Length];
        var length = 0;
        foreach (var letter in text)
        {
            if (char.IsLetterOrDigit(letter))
            {
                letters[length++] = Fold(letter);
            }
        }

        return new string(letters, 0, length);
    }

    /// <summary>The items called <paramref name="wanted"/>: in any letter case, or failing that with any punctuation.</summary>
    public static List<T> Named<T>(IEnumerable<T> items, Func<T, string?> name, string wanted)
    {
        var exact = items.Where(item => wanted.Trim().Equals(name(item), StringComparison.OrdinalIgnoreCase)).ToList();
        var squashed = Squash(wanted);
        return exact.Count > 0 || squashed.Length == 0 ? exact : [.. items.Where(item => Squash(name(item)) == squashed)];
    }

    /// <summary>A cell in quotes, cut to a length that suits a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"\"{text[..Math.Min(text.Length, 60)]}{(text.Length > 60 ? "..." : "")}\"".ReplaceLineEndings(" ");

    /// <summary>The first few names, each in quotes.</summary>
    public static string List(IEnumerable<string?> names)
    {
        const int Shown = 20;
        var first = names.Distinct().Take(Shown + 1).ToList();
        return string.Join(", ", first.Take(Shown).Select(name => Quote(name))) + (first.Count > Shown ? " and more" : "");
    }

    /// <summary>"1 row", "2 rows".</summary>
    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}

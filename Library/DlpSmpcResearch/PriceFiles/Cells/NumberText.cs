using System.Globalization;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Reads numbers as vendors and spreadsheets write them.</summary>
internal static class NumberText
{
    private const int MaxLength = 400;

    /// <summary>What may stand round a currency: spaces, signs and a spreadsheet's leading quote.</summary>
    private const string Padding = " \u00A0\u202F'+-−–()";

    private static readonly string[] MissingMarks =
    [
        "null", "nan", "na", "n/a", "n.a.", "n.a", "n/d", "nd", "n.d.", "n/v", "k.a.",
        "none", "nil", "<na>", "<nil>", "missing", "\\n", "no data", "closed", "holiday",
    ];

    private static readonly string[] CurrencyWords =
        ["kr", "kr.", "zł", "Kč", "Ft", "lei", "Rs", "Rs.", "Fr.", "руб", "руб.", "円", "元", "원", "GBp", "USDT", "USDC"];

    /// <summary>Whether a cell says that there is no value: empty, dashes or dots, a known word, or a spreadsheet's error such as #N/A.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (!cell.IsEmpty && char.IsAsciiDigit(cell[0]))
        {
            return false;
        }

        foreach (var mark in MissingMarks)
        {
            if (cell.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return cell.Trim(".-–—?").IsEmpty || (cell is ['#', var next, ..] && !char.IsAsciiDigit(next));
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, DecimalMark.Point, out _) || TryParse(cell, DecimalMark.Comma, out _);

    /// <summary>The mark that a number needs, or null if it is no number or reads with either, as 1,234 and 1234 do.</summary>
    public static DecimalMark? MarkOf(ReadOnlySpan<char> cell) =>
        (TryParse(cell, DecimalMark.Point, out _), TryParse(cell, DecimalMark.Comma, out _)) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => null,
        };

    /// <summary>Reads a number with an optional currency. Thousands marks must stand where they belong, so 1,5 is never 15.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, DecimalMark mark, out double value)
    {
        const NumberStyles Bare = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var point = mark == DecimalMark.Point ? '.' : ',';
        if (point == '.' && !cell.IsEmpty && char.IsAsciiDigit(cell[^1]) && double.TryParse(cell, Bare, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = 0;
        var (first, last) = (cell.IndexOfAnyInRange('0', '9'), cell.LastIndexOfAnyInRange('0', '9'));
        if (first < 0 || cell.Length > MaxLength)
        {
            return false;
        }

        first -= first > 0 && cell[first - 1] == point && (first == 1 || !char.IsLetter(cell[first - 2])) ? 1 : 0;
        last += last + 2 == cell.Length && cell[^1] == point ? 1 : 0;
        if (!IsCurrency(cell[..first]) || !IsCurrency(cell[(last + 1)..]))
        {
            return false;
        }

        var body = cell[first..(last + 1)];
        var wholeLength = body.IndexOfAny(point, 'e', 'E') is >= 0 and var end ? end : body.Length;
        Span<char> plain = stackalloc char[body.Length];
        if (!TryUngroup(body[..wholeLength], plain, out var length) || (length < wholeLength && body.ContainsAny('e', 'E'))
            || (point == ',' && body[wholeLength..].Contains('.')))
        {
            return false;
        }

        body[wholeLength..].Replace(plain[length..], point, '.');
        var isNumber = double.TryParse(plain[..(length + body.Length - wholeLength)], Bare, CultureInfo.InvariantCulture, out value);
        value = cell[..first].ContainsAny("-−–(") || cell[(last + 1)..].ContainsAny("-−–") ? -value : value;
        return isNumber;
    }

    /// <summary>Whether a number could be a bond's price in 32nds, as 110'245 is 110 and 24.5/32.</summary>
    public static bool FitsThirtySeconds(ReadOnlySpan<char> number) =>
        number is [.., '\'' or '’', var tens, var units, _] and { Length: <= 7 } && 10 * (tens - '0') + (units - '0') < 32;

    /// <summary>The currency that a readable number is written with, or nothing.</summary>
    public static ReadOnlySpan<char> CurrencyOf(ReadOnlySpan<char> number)
    {
        var before = number[..number.IndexOfAnyInRange('0', '9')].Trim(Padding + ".,");
        return before.IsEmpty ? number[(number.LastIndexOfAnyInRange('0', '9') + 1)..].Trim(Padding + ".,") : before;
    }

    /// <summary>Whether what stands beside the digits is nothing but a sign and a currency's symbol or code.</summary>
    private static bool IsCurrency(ReadOnlySpan<char> text)
    {
        text = text.Trim(Padding);
        foreach (var word in CurrencyWords)
        {
            if (text.SequenceEqual(word))
            {
                return true;
            }
        }

        var hasSymbol = !text.IsEmpty && char.GetUnicodeCategory(text[^1]) == UnicodeCategory.CurrencySymbol;
        var code = hasSymbol ? text[..^1] : text;
        return !code.ContainsAnyExceptInRange('A', 'Z') && (hasSymbol ? code.Length <= 3 : code.Length is 0 or 3);
    }

    /// <summary>Copies the digits of a whole number that is grouped in threes, or in the Indian way (12,34,567), or not at all.</summary>
    private static bool TryUngroup(ReadOnlySpan<char> whole, Span<char> digits, out int length)
    {
        length = 0;
        int run = 0, groups = 0;
        char? grouper = null;
        foreach (var symbol in whole)
        {
            if (char.IsAsciiDigit(symbol))
            {
                digits[length++] = symbol;
                run++;
                continue;
            }

            var fits = groups == 0 ? run is >= 1 and <= 3 && whole[0] != '0' : run == 3 || (run == 2 && symbol == ',');
            if (!fits || symbol != (grouper ??= symbol) || symbol is not (',' or '.' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’'))
            {
                return false;
            }

            (run, groups) = (0, groups + 1);
        }

        return groups == 0 || run == 3;
    }
}

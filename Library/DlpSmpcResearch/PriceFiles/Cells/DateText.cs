namespace DlpSmpcResearch.PriceFiles;

/// <summary>
/// Splits a written date and time into its parts. DateTime.Parse won't do: it guesses the order of day and month cell by cell,
/// and knows other languages only where the machine has their data.
/// </summary>
internal static class DateText
{
    /// <summary>Reads forms such as 2024-01-31T16:00:00-05:00, 1/31/24 4:00 PM, 31. März 2024, 20240131 160000 and 2024-01.</summary>
    public static bool TryScan(ReadOnlySpan<char> text, out WrittenDate date)
    {
        date = default;
        var rest = text;
        Span<int> parts = stackalloc int[3];
        int count = 0, yearAt = -1, nameAt = -1;
        while (count < 3 && !rest.IsEmpty)
        {
            if (char.IsAsciiDigit(rest[0]))
            {
                var value = TakeDigits(ref rest, out var digits);
                if (digits == 8 && count == 0)
                {
                    (parts[0], parts[1], parts[2], count, yearAt) = (value / 10000, value / 100 % 100, value % 100, 3, 0);
                    continue;
                }

                if (digits is 3 or > 4 || (digits == 4 && value < 1000) || rest is [':', ..])
                {
                    return false;
                }

                yearAt = digits == 4 ? count : yearAt;
                parts[count++] = value;
            }
            else if (char.IsLetter(rest[0]))
            {
                var month = CalendarWords.Month(TakeLetters(ref rest));
                if (month < 0 || (month > 0 && nameAt >= 0))
                {
                    return false;
                }

                if (month > 0)
                {
                    nameAt = count;
                    parts[count++] = month;
                }
            }
            else if (rest[0] is '-' or '/' or '.' or ',' or ' ' or '\u00A0' or '\'' && (count > 0 || rest.Length < text.Length))
            {
                rest = rest[1..];
            }
            else
            {
                return false;
            }
        }

        // A month stands for its first day. 2024.01 is more likely a price.
        if (count == 2 && yearAt >= 0 && (nameAt >= 0 || (text.Length == 7 && text.ContainsAny('-', '/'))))
        {
            date = new WrittenDate(parts[yearAt], parts[1 - yearAt], 1, DateOrder.YearFirst);
            return true;
        }

        rest = rest.TrimStart(" ,.T_\u00A0日일гr");
        WrittenTime clock = default;
        if (count < 3 || yearAt == 1 || nameAt == 2 || (!rest.IsEmpty && rest is not "Z" && !TryScanTime(rest, out clock)))
        {
            return false;
        }

        DateOrder? order = yearAt == 0 ? DateOrder.YearFirst
            : nameAt == 0 ? DateOrder.MonthFirst
            : nameAt == 1 && yearAt == 2 ? DateOrder.DayFirst
            : null;
        date = new WrittenDate(parts[0], parts[1], parts[2], order, nameAt == 1, clock);
        return true;
    }

    /// <summary>Reads forms such as 16:00, 4:00:00.5 PM, 16.00.00 and 160000, each with an optional zone.</summary>
    public static bool TryScanTime(ReadOnlySpan<char> text, out WrittenTime time)
    {
        time = default;
        int hour = TakeDigits(ref text, out var digits), minute, second = 0;
        if (digits is 4 or 6)
        {
            (hour, minute, second) = digits == 4 ? (hour / 100, hour % 100, 0) : (hour / 10000, hour / 100 % 100, hour % 100);
        }
        else if (digits is not (1 or 2) || !TryTakePair(ref text, out minute))
        {
            return false;
        }
        else
        {
            _ = TryTakePair(ref text, out second);
        }

        var fraction = 0L;
        if (text is ['.' or ',', >= '0' and <= '9', ..])
        {
            text = text[1..];
            for (var unit = TimeSpan.TicksPerSecond / 10; !text.IsEmpty && char.IsAsciiDigit(text[0]); unit /= 10, text = text[1..])
            {
                fraction += unit * (text[0] - '0');
            }
        }

        text = text.TrimStart();
        if (text is ['a' or 'A' or 'p' or 'P', 'm' or 'M', ..])
        {
            hour = hour > 12 ? 99 : hour % 12 + (text[0] is 'p' or 'P' ? 12 : 0);
            text = text[2..].TrimStart();
        }

        var ticks = (hour * 3600L + minute * 60 + second) * TimeSpan.TicksPerSecond + fraction;
        if (minute > 59 || second > 59 || ticks > TimeSpan.TicksPerDay || !TryScanZone(text, out var zone))
        {
            return false;
        }

        time = new WrittenTime(ticks, zone);
        return true;
    }

    private static bool TryScanZone(ReadOnlySpan<char> text, out int minutes)
    {
        var name = TakeLetters(ref text);
        var named = name.IsEmpty ? 0 : CalendarWords.ZoneHours(name);
        minutes = 60 * (named ?? 0);
        text = text.TrimStart();
        if (named != 0 || text is not ['+' or '-' or '−', ..])
        {
            return named is not null && text.IsEmpty;
        }

        var sign = text[0] == '+' ? 1 : -1;
        text = text[1..];
        var value = TakeDigits(ref text, out var digits);
        var (hours, rest) = digits == 4 ? (value / 100, value % 100) : (value, TryTakePair(ref text, out var pair) ? pair : 0);
        minutes = sign * (60 * hours + rest);

        // A zone's name may follow its offset, as in +01:00[Europe/Paris] or +0000 UTC.
        text = text.TrimStart();
        return digits is 1 or 2 or 4 && hours <= 14 && rest < 60
            && (text is [] or ['(', .., ')'] or ['[', .., ']'] || !text.ContainsAnyExceptInRange('A', 'Z'));
    }

    /// <summary>Takes ":30" or ".30".</summary>
    private static bool TryTakePair(ref ReadOnlySpan<char> text, out int value)
    {
        var isPair = text is [':' or '.', >= '0' and <= '9', >= '0' and <= '9', ..] && (text.Length == 3 || !char.IsAsciiDigit(text[3]));
        value = isPair ? (text[1] - '0') * 10 + text[2] - '0' : 0;
        text = isPair ? text[3..] : text;
        return isPair;
    }

    /// <summary>The value means nothing past nine digits, which no caller accepts.</summary>
    private static int TakeDigits(ref ReadOnlySpan<char> text, out int digits)
    {
        var value = 0;
        for (digits = 0; digits < text.Length && char.IsAsciiDigit(text[digits]); digits++)
        {
            value = unchecked(value * 10 + text[digits] - '0');
        }

        text = text[digits..];
        return value;
    }

    private static ReadOnlySpan<char> TakeLetters(scoped ref ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && char.IsLetter(text[length]))
        {
            length++;
        }

        var word = text[..length];
        text = text[length..];
        return word;
    }
}

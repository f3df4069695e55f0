using System.Globalization;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>How a column writes its dates. A bare number can be any of three forms, so this is settled for the column, not for each cell.</summary>
internal enum DateForm
{
    /// <summary>As <see cref="DateText"/> reads them, 20240131 included.</summary>
    Text,

    /// <summary>202401311600 or 20240131160000.</summary>
    Digits,

    /// <summary>Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by size. Binance changes unit within a file.</summary>
    Epoch,

    /// <summary>A spreadsheet's days since 1899-12-30.</summary>
    Serial,
}

/// <summary>Reads a cell in a given <see cref="DateForm"/>.</summary>
internal static class DateForms
{
    /// <summary>The form that a cell looks like, if any. Epoch times within three years of 1970 look like none.</summary>
    public static DateForm? Of(ReadOnlySpan<char> cell) =>
        TryScan(cell, DateForm.Text, out var date) && date.IsPossible ? DateForm.Text
        : TryScan(cell, DateForm.Digits, out date) && date.IsPossible ? DateForm.Digits
        : !TryNumber(cell, out var number) ? null
        : Math.Abs(number) >= 100_000_000 && TryScan(cell, DateForm.Epoch, out date) && date.IsPossible ? DateForm.Epoch
        : number is >= 10_000 and < 80_000 ? DateForm.Serial
        : null;

    public static bool TryScan(ReadOnlySpan<char> cell, DateForm form, out WrittenDate date)
    {
        if (form == DateForm.Digits && cell.Length is 12 or 14 && DateText.TryScanTime(cell[8..], out var clock) && DateText.TryScan(cell[..8], out date))
        {
            date = date with { Clock = clock };
            return true;
        }

        if (form is DateForm.Text or DateForm.Digits || !TryNumber(cell, out var number))
        {
            return DateText.TryScan(cell, out date);
        }

        // A serial's fraction is a rounded binary number, so it is good to the second at best.
        var ticks = form == DateForm.Serial
            ? new DateTime(1899, 12, 30).Ticks + (number is > 60 and < 200_000 ? Math.Round(number * 86400) * TimeSpan.TicksPerSecond : -1e18m)
            : DateTime.UnixEpoch.Ticks + Math.Abs(number) switch
            {
                < 1e10m => number * TimeSpan.TicksPerSecond,
                < 1e13m => number * TimeSpan.TicksPerMillisecond,
                < 1e16m => number * TimeSpan.TicksPerMicrosecond,
                _ => number / 100,
            };
        var isTime = ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;
        date = isTime ? WrittenDate.Of(new DateTime((long)ticks)) : default;
        return isTime;
    }

    private static bool TryNumber(ReadOnlySpan<char> cell, out decimal number)
    {
        number = 0;

        // A spreadsheet shortens an epoch time to 1.70407E+12, which is no longer the time.
        if (cell.Length > 40 || cell.IndexOfAny('e', 'E') is >= 0 and < 9)
        {
            return false;
        }

        Span<char> plain = stackalloc char[cell.Length];
        cell.Replace(plain, ',', '.');
        return decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
    }
}

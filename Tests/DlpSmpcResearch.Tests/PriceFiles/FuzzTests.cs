using System.Globalization;
using System.Text;
using DlpSmpc;

namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>Seeded properties: the reader gives the right series or says why not, and never anything else.</summary>
public class FuzzTests
{
    private static readonly string[] DateFormats =
    [
        "yyyy-MM-dd", "yyyyMMdd", "dd'/'MM'/'yyyy", "M'/'d'/'yyyy", "dd.MM.yy", "MM'/'dd'/'yy", "yy'/'MM'/'dd", "d-MMM-yy",
        "MMM d, yyyy", "yyyy-MM-dd'T00:00:00+09:00'",
    ];

    private static readonly (string Point, string Group)[] Marks = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00A0"), (".", "'")];

    [Test]
    public void AnyDialect_IsReadRightOrCalledAmbiguous()
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var (text, expected, flags, isSettled) = Generate(new Random(seed));
            try
            {
                Assert.That(PriceText.Read(text).Spell(), Is.EqualTo(expected), text);
            }
            catch (InvalidInputException error)
            {
                Assert.That(isSettled, Is.False, $"{error.Message}\n{text}");
                Assert.That(error.Message, Does.Contain("ambiguous"), text);
                Assert.That(PriceText.Read(text, flags).Spell(), Is.EqualTo(expected), text);
            }
        }
    }

    [Test]
    public void DamagedFiles_AreReadOrRefused()
    {
        var noise = "0123456789,;.\"\n\r\t -+/:#eE(%\0é"u8.ToArray();
        var workbook = Workbook.Of(("A", [["Date", "Close"], [new DateTime(2024, 2, 1), 5.0]]));
        var refused = 0;
        for (var seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            List<byte> bytes = [.. seed % 10 == 0 ? workbook : Encoding.UTF8.GetBytes(Generate(random).Text)];
            for (var edits = random.Next(1, 6); edits > 0 && bytes.Count > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                var cut = random.Next(seed % 10 == 0 ? 1 : 0, 2);
                bytes.RemoveRange(at, random.Next(20) == 0 ? bytes.Count - at : cut);
                bytes.InsertRange(at, random.GetItems(noise, seed % 10 == 0 ? 1 : random.Next(3)));
            }

            try
            {
                PriceText.Read([.. bytes]);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"Seed {seed}: {error}");
            }
        }

        Assert.That(refused, Is.InRange(100, 900));
    }

    [Test]
    public void CanonicalFile_IsReadBackExactly([Range(0, 19)] int seed)
    {
        var random = new Random(seed);
        TimeSpan[] steps = [TimeSpan.FromDays(1), TimeSpan.FromHours(12), TimeSpan.FromMinutes(1), TimeSpan.FromTicks(1_234_567)];
        var times = Enumerable.Range(0, 200).Select(i => new DateTime(2024, 1, 1) + i * steps[seed % 4]).ToArray();
        var closes = times.Select(_ => seed % 5 == 0 ? random.Next(1001, 9999) / 1000.0 : Math.Pow(10, 600 * random.NextDouble() - 300)).ToArray();
        using var folder = new TempFolder();

        CanonicalFile.Write(folder["a.csv"], new PriceSeries("a", times, closes), overwrite: false);

        var series = PriceFile.Read(folder["a.csv"]).Series;
        Assert.That(series.Times.ToArray(), Is.EqualTo(times));
        Assert.That(series.Closes.ToArray(), Is.EqualTo(closes));
    }

    private static (string Text, string Expected, PriceFileOptions Flags, bool IsSettled) Generate(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var (separator, dateFormat, (point, group), quotesAll) = (Any(",", ";", "\t", "|"), Any(DateFormats), Any(Marks), Any(true, false));
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = point, NumberGroupSeparator = group };

        // Between commas, whole numbers such as 1.234 are read as having a decimal point, so those aren't written.
        var (decimals, currency) = (separator == "," && group == "." ? 2 : Any(0, 2, 3, 5), Any("", "", "$", "€ "));
        var closes = RandomWalk.Closes(random.Next(), Any(2, 5, 30, 150)).Select(close => close * 10).ToArray();
        var (day, scale, step) = (new DateTime(1995, 1, 1).AddDays(random.Next(9000)), Any(0.01, 1, 50), Any(1, 1, 7));
        int[] order = [0, 1, 2, 3];
        random.Shuffle(order);
        string Row(params string[] cells) =>
            string.Join(separator, order.Select(i => quotesAll || cells[i].Contains(separator, StringComparison.Ordinal) ? $"\"{cells[i]}\"" : cells[i]));

        List<string> rows = [], expected = [];
        foreach (var raw in closes)
        {
            day = day.AddDays(step);
            var close = Math.Round((decimal)(raw * scale), decimals);
            var isMissing = rows.Count > 1 && random.Next(20) == 0;
            var price = isMissing ? Any("", "null", "N/A", "-") : currency + close.ToString("N" + decimals, numbers);
            rows.Add(Row(day.ToString(dateFormat, CultureInfo.InvariantCulture), (close + 1).ToString("N" + decimals, numbers),
                price, $"{random.Next()}"));
            expected.AddRange(isMissing ? [] : [FormattableString.Invariant($"{Stamp.Format(day)}={(double)close}")]);
        }

        string[] header = Any<string[]>(["Date", "Open", "Close", "Volume"], ["Datum", "Eröffnung", "Schluss", "Volumen"],
            ["Data", "Apertura", "Ultimo", "Vol."]);
        string[] lines = [.. Any<string[]>([], ["Prices, daily", ""]), Row(header), .. Any(rows, Enumerable.Reverse(rows)),
            .. Any<string[]>([], [""], ["Source: made up"])];
        var flags = new PriceFileOptions
        {
            DateOrder = dateFormat[0] switch { 'd' => DateOrder.DayFirst, 'M' => DateOrder.MonthFirst, _ => DateOrder.YearFirst },
            DecimalMark = point == "." ? DecimalMark.Point : DecimalMark.Comma,
        };

        // Five months hold every day of the month, and only three digits after a mark can be thousands.
        var isSettled = closes.Length == 150 && decimals is 2 or 5;
        return (Any("", "\uFEFF") + string.Join(Any("\n", "\r\n", "\r"), lines), string.Join(' ', expected), flags, isSettled);
    }
}

using System.Globalization;
using System.Text;
using DlpSmpc;

namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>Reads a price file that a test spells out.</summary>
internal static class PriceText
{
    public static PriceReading Read(string text, PriceFileOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static PriceReading Read(byte[] content, PriceFileOptions options = null)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["prices.csv"], content);
        return PriceFile.Read(folder["prices.csv"], options);
    }

    public static string Refusal(string text, PriceFileOptions options = null) => Refusal(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(byte[] content, PriceFileOptions options = null) =>
        Assert.Throws<InvalidInputException>(() => Read(content, options)).Message;

    /// <summary>"2024-01-30=10.5 2024-01-31=11".</summary>
    public static string Spell(this PriceReading reading) => string.Join(' ', reading.Series.Times.ToArray()
        .Zip(reading.Series.Closes.ToArray(), (time, close) => $"{Stamp.Format(time)}={close.ToString(CultureInfo.InvariantCulture)}"));
}

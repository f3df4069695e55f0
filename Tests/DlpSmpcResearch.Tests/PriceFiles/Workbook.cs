using System.IO.Compression;
using System.Security;

namespace DlpSmpcResearch.Tests.PriceFiles;

/// <summary>Writes the least that makes an .xlsx file.</summary>
internal static class Workbook
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A cell is a string, a double, a DateTime, or a TimeSpan for a time of day.</summary>
    public static byte[] Of(params (string Name, object[][] Rows)[] sheets)
    {
        var numbered = sheets.Select((sheet, i) => (sheet.Name, sheet.Rows, Id: i + 1)).ToList();
        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }

            var list = string.Concat(numbered.Select(sheet => $"<sheet name=\"{sheet.Name}\" sheetId=\"{sheet.Id}\" r:id=\"r{sheet.Id}\"/>"));
            var links = string.Concat(numbered.Select(sheet => $"<Relationship Id=\"r{sheet.Id}\" Type=\"{Office}/worksheet\" " +
                $"Target=\"worksheets/sheet{sheet.Id}.xml\"/>"));
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Office}\"><sheets>{list}</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", $"<Relationships " +
                $"xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>");
            Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/><xf numFmtId=\"21\"/></cellXfs></styleSheet>");
            foreach (var (_, rows, id) in numbered)
            {
                var cells = rows.Select((row, r) =>
                    $"<row r=\"{r + 1}\">{string.Concat(row.Select((cell, c) => Cell($"{(char)('A' + c)}{r + 1}", cell)))}</row>");
                Add($"xl/worksheets/sheet{id}.xml", $"<worksheet {Main}><sheetData>{string.Concat(cells)}</sheetData></worksheet>");
            }
        }

        return file.ToArray();
    }

    private static string Cell(string place, object cell) => cell switch
    {
        string text => $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        DateTime time => FormattableString.Invariant($"<c r=\"{place}\" s=\"1\"><v>{time.ToOADate()}</v></c>"),
        TimeSpan time => FormattableString.Invariant($"<c r=\"{place}\" s=\"2\"><v>{time.TotalDays}</v></c>"),
        _ => FormattableString.Invariant($"<c r=\"{place}\"><v>{cell}</v></c>"),
    };
}

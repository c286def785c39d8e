using System.Text;
using ExcelDataReader;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>One sheet of an xlsx file. A formula gives the value that was last saved for it.</summary>
internal static class Workbook
{
    private const int MostColumns = 1024;
    private const int MostRows = 1 << 20;

    /// <summary>NodeXL and Gephi call it so, beside a sheet of accounts.</summary>
    private const string UsualName = "Edges";

    public static IEnumerable<object?[]> Rows(Stream file, string? sheet, List<string> notes)
    {
        // The library's options ask for a code page as soon as they are made.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        string chosen = Choose(FilledSheets(reader), sheet, notes);
        reader.Reset();
        while (reader.Name != chosen && reader.NextResult())
        {
        }

        if (reader.RowCount > MostRows)
            throw Unpacked.Damaged("workbook");
        while (reader.Read())
            yield return [.. Enumerable.Range(0, Math.Min(MostColumns, reader.FieldCount)).Select(reader.GetValue)];
    }

    private static List<(string Name, bool IsVisible)> FilledSheets(IExcelDataReader reader)
    {
        List<(string, bool)> sheets = [];
        do
        {
            if (reader.RowCount > 0 && reader.FieldCount > 0)
                sheets.Add((reader.Name, reader.VisibleState is null or "visible"));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static string Choose(List<(string Name, bool IsVisible)> sheets, string? named, List<string> notes)
    {
        if (sheets.Count == 0)
            throw new UnreadableException("the workbook is empty.");
        if (named is null && sheets.FindAll(sheet => sheet.IsVisible) is [var only])
            return only.Name;
        string all = string.Join(", ", sheets.Take(20).Select(sheet => Quote.Of(sheet.Name)));
        string? found = sheets.Find(sheet => sheet.Name.Equals(named ?? UsualName, StringComparison.OrdinalIgnoreCase)).Name;
        if (found is null && named is not null)
            throw new UnreadableException($"the workbook has no rows in a sheet {Quote.Of(named)}. It has {all}.");
        if (found is null)
        {
            throw new UnreadableException(
                $"the workbook has the sheets {all}.{Mention.Advice} Name one with {Mention.Of("sheet", "NAME")}.");
        }

        if (named is null)
            notes.Add($"The sheet {Quote.Of(found)} is read. The workbook has {all}.");
        return found;
    }
}

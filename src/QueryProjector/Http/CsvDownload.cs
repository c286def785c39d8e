using System.Globalization;
using System.Text;
using Influence.QueryProjector.Model;
using Microsoft.AspNetCore.Http;

namespace Influence.QueryProjector.Http;

internal enum Format
{
    Json,
    Csv,

    /// <summary>CSV with a byte-order mark, without which Excel takes UTF-8 for a local code page.</summary>
    Excel,
}

/// <param name="Name">How the name of its file ends.</param>
internal sealed record Table(string Name, string Header, IEnumerable<object?[]> Rows);

/// <summary>A table as a file, sent as its rows are read.</summary>
internal sealed class CsvDownload(Subject subject, Format format, Table table) : IResult
{
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.ContentType = "text/csv; charset=utf-8";
        httpContext.Response.Headers.ContentDisposition = DownloadName.Disposition(subject, table.Name);
        var text = new StringBuilder(format == Format.Excel ? "\uFEFF" : "").Append(table.Header).Append("\r\n");
        foreach (object?[] row in table.Rows)
        {
            text.AppendJoin(',', row.Select(Cell)).Append("\r\n");
            if (text.Length < 1 << 15)
                continue;
            await httpContext.Response.WriteAsync(text.ToString(), httpContext.RequestAborted);
            text.Clear();
        }

        await httpContext.Response.WriteAsync(text.ToString(), httpContext.RequestAborted);
    }

    private static string? Cell(object? value) => value switch
    {
        string text => CsvCell.Quoted(CsvCell.IsFormula(text) ? "'" + text : text),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}

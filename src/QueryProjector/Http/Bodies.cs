using Microsoft.AspNetCore.Http;

namespace Influence.QueryProjector.Http;

/// <summary>Reads the body of a POST or a PUT. It must be declared as JSON, which no form on another site can do.</summary>
internal static class Bodies
{
    public static readonly string[] JsonLineTypes = ["application/x-ndjson", "application/jsonl", "application/json"];

    public static RefusalException WrongType() =>
        new(415, "wrong-content-type", "Send the header 'Content-Type: application/json' or, for changes, application/x-ndjson.");

    public static Task<byte[]> ReadAsync(HttpRequest request, int mostBytes)
    {
        if (!JsonLineTypes.Contains(request.ContentType?.Split(';')[0].Trim(), StringComparer.OrdinalIgnoreCase))
            throw WrongType();
        return ReadBytesAsync(request, mostBytes);
    }

    public static async Task<byte[]> ReadBytesAsync(HttpRequest request, int mostBytes)
    {
        using var body = new MemoryStream();
        byte[] buffer = new byte[16 << 10];
        while (Math.Max(body.Length, request.ContentLength ?? 0) <= mostBytes)
        {
            int read = await request.Body.ReadAsync(buffer, request.HttpContext.RequestAborted);
            if (read == 0)
                return body.ToArray();
            body.Write(buffer, 0, read);
        }

        throw new RefusalException(413, "too-large", $"The body may have at most {mostBytes >> 20} MiB.");
    }
}

using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Influence.QueryProjector.Http;

/// <summary>What OpenAPI cannot tell from the routes: they take parameters as text, to refuse a bad one in their own words.</summary>
internal static class ApiDescription
{
    /// <summary>That of the document, and of the routes' group. It keeps them out of an application's own document.</summary>
    public const string Name = "influence";

    private const string Moment =
        "A position such as 5200, a time such as 2026-01-05T10:00:00Z, or a snapshot by its sequence, such as snapshot:12.";

    private static readonly Dictionary<string, (string Help, OpenApiSchema? Schema)> Known = new()
    {
        ["graph"] = ("The graph's name.", null),
        ["campaign"] = ("The campaign's name.", null),
        ["id"] = ("The account.", null),
        ["q"] = ("Part of an id or a name.", null),
        ["at"] = (Moment, null),
        ["from"] = (Moment, null),
        ["to"] = (Moment, null),
        ["after"] = ("Where to go on from: the previous page's next.", null),
        ["limit"] = ("The size of a page.", Whole(1, Limits.PageSize)),
        ["points"] = ("The most snapshots to give.", Whole(2, Limits.Points)),
        ["top"] = ("How many accounts of each ranking to give.", Whole(0, Limits.TopInSeries)),
        ["order"] = ("Oldest or newest first.", new() { Type = JsonSchemaType.String, Enum = ["asc", "desc"] }),
        ["format"] = (
            "csv gives a download, and excel the same with a byte-order mark.",
            new() { Type = JsonSchemaType.String, Enum = ["json", "csv", "excel"] }),
        ["snapshots"] = (
            "true signals new snapshots too, and whole sends them as /top gives them.",
            new() { Type = JsonSchemaType.String, Enum = ["false", "true", "whole"] }),
        ["Last-Event-ID"] = ("The sequence number of the last change received.", null),
        ["Idempotency-Key"] = ("The same key and body count once.", null),
    };

    /// <summary>Those that any route takes.</summary>
    public static IEnumerable<string> ParameterNames => Known.Keys;

    public static void AddTo(IServiceCollection services) => services.AddOpenApi(Name, options =>
    {
        options.ShouldInclude = route => route.GroupName == Name;
        Configure(options);
    });

    public static void Map(IEndpointRouteBuilder routes, Func<string, string> reword) =>
        routes.MapGet("/openapi/v1.json", context => SendAsync(context, reword)).ExcludeFromDescription();

    private static async Task SendAsync(HttpContext context, Func<string, string> reword)
    {
        var provider = context.RequestServices.GetRequiredKeyedService<IOpenApiDocumentProvider>(Name);
        var document = await provider.GetOpenApiDocumentAsync(context.RequestAborted);
        string text = await document.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1, context.RequestAborted);
        context.Response.ContentType = "application/json;charset=utf-8";
        await context.Response.WriteAsync(reword(text), context.RequestAborted);
    }

    private static void Configure(OpenApiOptions options) => options
        .AddOperationTransformer((operation, context, _) =>
        {
            if (context.Description.RelativePath?.Contains("/{campaign}", StringComparison.Ordinal) == true)
                DeclareCampaign(operation.Parameters ??= []);
            foreach (var parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
            {
                // An application's prefix may have parameters too.
                var (help, schema) = Known.GetValueOrDefault(parameter.Name!);
                if (parameter.Name == "limit" && operation.Parameters!.Any(other => other.Name == "q"))
                    (help, schema) = ("The most accounts to give.", Whole(1, Limits.Found));
                (parameter.Description, parameter.Schema) = (help, schema ?? parameter.Schema);
            }

            return Task.CompletedTask;
        })
        .AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo { Title = "Influence.Stream", Version = "v1" };
            document.Servers = null;
            document.AddComponent<IOpenApiSecurityScheme>("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            document.Security = [[], new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
            return Task.CompletedTask;
        });

    /// <summary>The handlers serve graphs too, so they do not declare it.</summary>
    private static void DeclareCampaign(IList<IOpenApiParameter> parameters)
    {
        if (parameters.Any(parameter => parameter.Name == "campaign"))
            return;
        var text = new OpenApiSchema { Type = JsonSchemaType.String };
        parameters.Add(new OpenApiParameter { Name = "campaign", In = ParameterLocation.Path, Required = true, Schema = text });
    }

    private static OpenApiSchema Whole(int least, int most) => new() { Type = JsonSchemaType.Integer, Minimum = $"{least}", Maximum = $"{most}" };
}

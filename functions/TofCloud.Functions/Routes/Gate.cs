using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Azure;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Routes;

/// <summary>
/// Every route but health answers through here: it finds the caller, and turns a refusal into a response.
/// It is a plain call and no middleware, so that both hosts run the very same check.
/// </summary>
internal sealed class Gate(StorageAccount storage, TokenStore tokens, ILogger<Gate> logger)
{
    private const string Scheme = "Bearer ";

    /// <param name="answer">Returns an <see cref="IResult"/>, or else what to send as JSON.</param>
    /// <param name="function">The route's function, whose <see cref="OperationAttribute"/> lists its parameters.</param>
    public async Task<IResult> AnswerAsync(
        HttpRequest request, Func<Caller, CancellationToken, Task<object>> answer, [CallerMemberName] string function = "")
    {
        CancellationToken cancellation = request.HttpContext.RequestAborted;
        IHeaderDictionary headers = request.HttpContext.Response.Headers;
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-store", "nosniff");
        try
        {
            if (await IdentifyAsync(request.Headers.Authorization.ToString(), cancellation) is not { } caller)
            {
                headers.WWWAuthenticate = Scheme.Trim();
                return Refusal(
                    HttpStatusCode.Unauthorized, "The token is missing, unknown or revoked. Ask the service's administrator for one.");
            }

            request.RequireOnly(OperationAttribute.ByFunction[function].Query);
            object body = await answer(caller, cancellation);
            return body as IResult ?? Results.Json(body, ApiJson.Options);
        }
        catch (ServiceException refusal)
        {
            return Refusal(refusal.Status, refusal.Message);
        }
        catch (InvalidDataException unreadable)
        {
            return Refusal(HttpStatusCode.BadRequest, unreadable.Message);
        }
        catch (Exception failure) when (failure is RequestFailedException or AggregateException)
        {
            logger.StorageFailed(StorageAccount.Describe(failure));
            return Refusal(HttpStatusCode.ServiceUnavailable, "The service could not use its storage. Try again shortly.");
        }
    }

    public static async Task<T> ReadAsync<T>(HttpRequest request, CancellationToken cancellation)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(request.Body, ApiJson.Strict, cancellation) ?? throw new JsonException();
        }
        catch (BadHttpRequestException large) when (large.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new ServiceException(HttpStatusCode.RequestEntityTooLarge, "The body is too large. Send a sheet through /api/sheets.");
        }
        catch (JsonException wrong)
        {
            throw ServiceException.BadRequest(
                $"The body is not the JSON that this route takes, at {wrong.Path ?? "$"}. See /api/openapi.json.");
        }
    }

    private static IResult Refusal(HttpStatusCode status, string message) =>
        Results.Json(new Problem((int)status, message), ApiJson.Options, "application/problem+json", (int)status);

    private async Task<Caller?> IdentifyAsync(string authorization, CancellationToken cancellation)
    {
        if (!authorization.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        await storage.EnsureReadyAsync(cancellation);
        return await tokens.IdentifyAsync(authorization[Scheme.Length..].Trim(), cancellation);
    }
}

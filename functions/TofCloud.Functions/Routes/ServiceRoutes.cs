using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Configuration;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

/// <summary>All routes are anonymous to the Functions host, whose keys have no scopes; <see cref="Gate"/> guards them.</summary>
internal sealed class ServiceRoutes(Gate gate, TokenStore tokens)
{
    [Function(nameof(GetHealth))]
    [Operation("Whether the service answers. Needs no token.", typeof(Health))]
    public static Task<IResult> GetHealth([HttpTrigger(Anonymous, "get", Route = "api/health")] HttpRequest request) =>
        Task.FromResult(Results.Json(new Health("ok", Versions.Product), ApiJson.Options));

    [Function(nameof(GetOpenApi))]
    [Operation("This description.", typeof(JsonObject))]
    public Task<IResult> GetOpenApi([HttpTrigger(Anonymous, "get", Route = "api/openapi.json")] HttpRequest request) =>
        gate.AnswerAsync(request, (_, _) => Task.FromResult<object>(OpenApi.Describe()));

    [Function(nameof(GetCaller))]
    [Operation("The role and laboratory of the token.", typeof(Caller))]
    public Task<IResult> GetCaller([HttpTrigger(Anonymous, "get", Route = "api/me")] HttpRequest request) =>
        gate.AnswerAsync(request, (caller, _) => Task.FromResult<object>(caller));

    [Function(nameof(ListTokens))]
    [Operation("List tokens. For administrators.", typeof(TokenList))]
    public Task<IResult> ListTokens([HttpTrigger(Anonymous, "get", Route = "api/tokens")] HttpRequest request) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            return new TokenList([.. (await tokens.ListAsync(cancellation)).OrderBy(token => token.CreatedAt).Select(InfoOf)]);
        });

    [Function(nameof(CreateToken))]
    [Operation("Make a token, which is shown this once. For administrators.", typeof(TokenInfo), Body = typeof(TokenRequest))]
    public Task<IResult> CreateToken([HttpTrigger(Anonymous, "post", Route = "api/tokens")] HttpRequest request) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            TokenRequest wanted = await Gate.ReadAsync<TokenRequest>(request, cancellation);
            (string token, TokenEntity stored) = await tokens.CreateAsync(wanted.Role, wanted.Lab, wanted.Note, cancellation);
            return InfoOf(stored) with { Token = token };
        });

    [Function(nameof(RevokeToken))]
    [Operation("Revoke a token. For administrators.", typeof(TokenInfo))]
    public Task<IResult> RevokeToken([HttpTrigger(Anonymous, "delete", Route = "api/tokens/{id}")] HttpRequest request, string id) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            return InfoOf(await tokens.RevokeAsync(id, cancellation));
        });

    private static TokenInfo InfoOf(TokenEntity token) =>
        new(token.RowKey, token.Role, token.Lab, token.Note, token.CreatedAt, token.RevokedAt);
}

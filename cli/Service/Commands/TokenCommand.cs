using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Access;
using TofCloud.Functions.Contracts;

namespace TofCloud.Cli.Service.Commands;

internal static class TokenCommand
{
    public static Command Create() =>
        new ExampleCommand("token", "Make, list and revoke a service's access tokens.", "tofcloud token create --lab oslo > oslo.token")
        {
            Make(),
            List(),
            Revoke(),
        };

    private static Command Make()
    {
        var role = new Option<string>("--role") { Description = "admin may do everything, and reader may read all results." }
            .AcceptOnlyFromAmong("admin", "reader", "lab");
        var lab = new Option<string>("--lab") { Description = "The laboratory that the token may upload for.", HelpName = "NAME" };
        var note = new Option<string>("--note") { Description = "Who or what it is for.", HelpName = "TEXT" };
        var command = new ExampleCommand(
            "create",
            "Make a token and print it. It cannot be shown again.",
            "tofcloud token create --lab oslo > oslo.token",
            "tofcloud token create --role reader --note dashboard") { role, lab, note };
        return ServiceCall.Bind(command, async call =>
        {
            string? owner = call.Parsed.GetValue(lab);
            string kind = call.Parsed.GetValue(role)
                ?? (owner is null ? throw new WrongCallException("Give --lab NAME, --role reader or --role admin.") : "lab");
            var request = new TokenRequest(Enum.Parse<TokenRole>(kind, ignoreCase: true), owner, call.Parsed.GetValue(note));
            TokenInfo made = await call.Service.PostAsync<TokenInfo>("tokens", request, call.Cancellation);
            await call.Error.WriteLineAsync($"Made token {made.Id}. Keep it safe: it cannot be shown again.");
            return call.Print(made, [made.Token!]);
        });
    }

    private static Command List() =>
        ServiceCall.Bind(new ExampleCommand("list", "List the tokens' ids and scopes.", "tofcloud token list"), ListAsync);

    private static async Task<int> ListAsync(ServiceCall call)
    {
        TokenList list = await call.Service.GetAsync<TokenList>("tokens", call.Cancellation);
        return call.Print(list, StatusText.Table(
        [
            ["Id", "Role", "Laboratory", "Made", "Revoked", "Note"],
            .. list.Tokens.Select(token => new[]
            {
                token.Id, token.Role.ToString().ToLowerInvariant(), token.Lab ?? "",
                StatusText.TimeOf(token.CreatedAt), StatusText.TimeOf(token.RevokedAt), token.Note ?? "",
            }),
        ]));
    }

    private static Command Revoke()
    {
        var id = new Argument<string>("ID") { Description = "The id that 'token list' shows." };
        var command = new ExampleCommand("revoke", "End a token's access at once.", "tofcloud token revoke 3f9c2d41b07a85e6") { id };
        return ServiceCall.Bind(command, async call =>
        {
            // Addresses are logged, so a token that is given in place of its id must not become part of one.
            string given = call.Parsed.GetRequiredValue(id);
            string safe = given.Length == TokenStore.IdDigits && given.All(char.IsAsciiHexDigit)
                ? given.ToLowerInvariant()
                : TokenStore.HashOf(given)[..TokenStore.IdDigits];
            TokenInfo revoked = await call.Service.SendAsync<TokenInfo>(HttpMethod.Delete, $"tokens/{safe}", body: null, call.Cancellation);
            return call.Print(revoked, [$"Revoked token {revoked.Id}."]);
        });
    }
}

using System.Security.Cryptography;
using System.Text;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Access;

internal sealed class TokenEntity : Entity
{
    public string Hash { get; set; } = "";

    public TokenRole Role { get; set; }

    public string? Lab { get; set; }

    public string? Note { get; set; }

    public DateTimeOffset CreatedAt { get; set; }

    public DateTimeOffset? RevokedAt { get; set; }
}

/// <summary>
/// Tokens are 256 random bits, which no one can guess from a hash, so a plain SHA-256 serves where a
/// password would need a slow one. A token's id is the start of that hash.
/// </summary>
internal sealed class TokenStore(StorageAccount storage, ServiceOptions options, TimeProvider clock)
{
    public const int IdDigits = 16;

    private const string Partition = "token";

    private volatile bool hasFirstToken;

    public static string NewToken() => "tof_" + RandomNumberGenerator.GetHexString(64, lowercase: true);

    public static string HashOf(string token) => TableKey.Hash(token, 64);

    /// <returns>Null for a token that is unknown or revoked. Nothing is cached, so a revocation holds at once.</returns>
    public async Task<Caller?> IdentifyAsync(string token, CancellationToken cancellation)
    {
        await AddFirstTokenAsync(cancellation);
        string hash = HashOf(token);
        TokenEntity? stored = await storage.Tokens.FindAsync<TokenEntity>(Partition, hash[..IdDigits], cancellation);
        return stored is { RevokedAt: null } && CryptographicOperations.FixedTimeEquals(
            Encoding.ASCII.GetBytes(stored.Hash), Encoding.ASCII.GetBytes(hash))
            ? new Caller(stored.Role, stored.Lab)
            : null;
    }

    public async Task<(string Token, TokenEntity Stored)> CreateAsync(
        TokenRole role, string? lab, string? note, CancellationToken cancellation)
    {
        if (!Enum.IsDefined(role) || (role == TokenRole.Lab) != (lab is not null))
        {
            throw ServiceException.BadRequest(
                "A token has the role 'admin' or 'reader' and no laboratory, or the role 'lab' and a laboratory.");
        }

        if (note is { Length: > 200 })
        {
            throw ServiceException.BadRequest($"The note has {note.Length} characters; keep it to 200.");
        }

        string token = NewToken();
        return (token, await AddAsync(HashOf(token), role, lab is null ? null : Names.Lab(lab), note, cancellation));
    }

    public Task<List<TokenEntity>> ListAsync(CancellationToken cancellation) =>
        storage.Tokens.ListAsync<TokenEntity>(Partition, cancellation);

    /// <summary>The row stays, so that the first token cannot come back with the next start.</summary>
    public async Task<TokenEntity> RevokeAsync(string id, CancellationToken cancellation) =>
        await storage.Tokens.ChangeAsync<TokenEntity>(
            Partition,
            TableKey.Of(id),
            token =>
            {
                token.RevokedAt ??= clock.GetUtcNow();
                return true;
            },
            cancellation)
        ?? throw ServiceException.NotFound("No token has that id. 'tofcloud token list' shows the ids.");

    private async Task AddFirstTokenAsync(CancellationToken cancellation)
    {
        if (!hasFirstToken && options.FirstTokenHash is { Length: 64 } hash)
        {
            await AddAsync(hash.ToLowerInvariant(), TokenRole.Admin, lab: null, "first administrator", cancellation);
            hasFirstToken = true;
        }
    }

    private async Task<TokenEntity> AddAsync(string hash, TokenRole role, string? lab, string? note, CancellationToken cancellation)
    {
        var token = new TokenEntity
        {
            PartitionKey = Partition,
            RowKey = hash[..IdDigits],
            Hash = hash,
            Role = role,
            Lab = lab,
            Note = note,
            CreatedAt = clock.GetUtcNow(),
        };
        await storage.Tokens.TryAddAsync(token, cancellation);
        return token;
    }
}

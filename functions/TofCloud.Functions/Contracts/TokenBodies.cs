namespace TofCloud.Functions.Contracts;

internal enum TokenRole
{
    /// <summary>Writes under one laboratory's prefix, and reads that laboratory's rows and the shared features.</summary>
    Lab,

    /// <summary>Reads all results and changes nothing.</summary>
    Reader,

    Admin,
}

internal sealed record TokenRequest(TokenRole Role, string? Lab = null, string? Note = null);

/// <param name="Token">Given once, when the token is made.</param>
internal sealed record TokenInfo(
    string Id, TokenRole Role, string? Lab, string? Note, DateTimeOffset CreatedAt, DateTimeOffset? RevokedAt, string? Token = null);

internal sealed record TokenList(IReadOnlyList<TokenInfo> Tokens);

namespace TofCloud.Functions.Contracts;

internal sealed record StoredFile(string Path, long Size, string? Md5);

/// <param name="Withdrawn">On the first page, hashes by which a client can tell the files that would be refused.</param>
internal sealed record StoredFilePage(IReadOnlyList<StoredFile> Files, string? Next, IReadOnlyList<string>? Withdrawn = null);

internal sealed record UploadRequest(IReadOnlyList<string> Paths);

internal sealed record FileAddress(string Path, Uri Url, long? Size = null);

internal sealed record FileAddresses(IReadOnlyList<FileAddress> Files, DateTimeOffset ExpiresAt);

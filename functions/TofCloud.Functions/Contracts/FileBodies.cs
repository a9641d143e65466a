namespace TofCloud.Functions.Contracts;

internal sealed record StoredFile(string Path, long Size, string? Md5);

internal sealed record StoredFilePage(IReadOnlyList<StoredFile> Files, string? Next);

internal sealed record UploadRequest(IReadOnlyList<string> Paths);

internal sealed record FileAddress(string Path, Uri Url, long? Size = null);

internal sealed record FileAddresses(IReadOnlyList<FileAddress> Files, DateTimeOffset ExpiresAt);

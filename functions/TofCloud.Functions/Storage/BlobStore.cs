using System.Runtime.InteropServices;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Storage;

/// <summary>The blobs under one prefix, which is empty or ends in a slash.</summary>
internal sealed class BlobStore(BlobContainerClient container, string prefix) : IStore
{
    private const int ConcurrentDeletes = 16;

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancellation)
    {
        try
        {
            // The SDK's own buffer doubles as it fills, and would then be copied: four times the memory for a pack.
            using BlobDownloadStreamingResult blob = await Blob(name).DownloadStreamingAsync(cancellationToken: cancellation);
            byte[] content = GC.AllocateUninitializedArray<byte>(checked((int)blob.Details.ContentLength));
            await blob.Content.ReadExactlyAsync(content, cancellation);
            return content;
        }
        catch (RequestFailedException refusal) when (refusal.ErrorCode == BlobErrorCode.BlobNotFound)
        {
            return null;
        }
    }

    public Task<Stream> OpenAsync(string name, CancellationToken cancellation) => Blob(name).OpenReadAsync(cancellationToken: cancellation);

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation) =>
        UploadAsync(name, content, conditions: null, cancellation);

    public async Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation)
    {
        await using var blocks = new BlockWriteStream(Blob(name), HeadersOf(name), cancellation);
        await write(blocks);
        await blocks.CommitAsync();
    }

    public async Task<bool> ExistsAsync(string name, CancellationToken cancellation) => await Blob(name).ExistsAsync(cancellation);

    /// <summary>Writes only where nothing is yet.</summary>
    /// <returns>What was there already, or null when this call wrote.</returns>
    public async Task<byte[]?> WriteOnceAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        try
        {
            await UploadAsync(name, content, new BlobRequestConditions { IfNoneMatch = ETag.All }, cancellation);
            return null;
        }
        catch (RequestFailedException refusal) when (refusal.Status is 409 or 412)
        {
            return await ReadAsync(name, cancellation)
                ?? throw new IOException($"The blob {prefix}{name} could be neither written nor read.", refusal);
        }
    }

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        await Entries(cancellation).Select(blob => blob.Name).ToListAsync(cancellation);

    public IAsyncEnumerable<(string Name, long Size)> Entries(CancellationToken cancellation) => container
        .GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, cancellation)
        .Select(blob => (blob.Name[prefix.Length..], blob.Properties.ContentLength ?? 0));

    public Task ClearAsync(CancellationToken cancellation, Predicate<string>? isSpared = null) => Parallel.ForEachAsync(
        Entries(cancellation).Where(blob => isSpared?.Invoke(blob.Name) != true),
        new ParallelOptions { MaxDegreeOfParallelism = ConcurrentDeletes, CancellationToken = cancellation },
        async (blob, token) => await Blob(blob.Name).DeleteIfExistsAsync(DeleteSnapshotsOption.IncludeSnapshots, conditions: null, token));

    public BlockBlobClient Blob(string name) => container.GetBlockBlobClient(prefix + name);

    private async Task UploadAsync(
        string name, ReadOnlyMemory<byte> content, BlobRequestConditions? conditions, CancellationToken cancellation)
    {
        ArraySegment<byte> bytes = MemoryMarshal.TryGetArray(content, out ArraySegment<byte> segment) ? segment : content.ToArray();
        using var stream = new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false);
        var options = new BlobUploadOptions { HttpHeaders = HeadersOf(name), Conditions = conditions };
        await Blob(name).UploadAsync(stream, options, cancellation);
    }

    // With these types a browser shows the report and run.json straight from their addresses.
    private static BlobHttpHeaders HeadersOf(string name) => new()
    {
        ContentType = Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".json" => "application/json",
            ".csv" => "text/csv; charset=utf-8",
            _ => "application/octet-stream",
        },
    };
}

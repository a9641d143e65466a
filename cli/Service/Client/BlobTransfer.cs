using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Azure;
using Azure.Core.Pipeline;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;

namespace TofCloud.Cli.Service.Client;

/// <summary>Moves one file to or from a signed address.</summary>
internal static class BlobTransfer
{
    public const int BlockBytes = 8 << 20;

    private const int ConcurrentBlocks = 4;

    private static readonly BlobClientOptions Remote = new() { Retry = { MaxRetries = 6, Delay = TimeSpan.FromMilliseconds(300) } };

    private static readonly BlobClientOptions Local = new()
    {
        Retry = { MaxRetries = 6, Delay = TimeSpan.FromMilliseconds(300) },
        Transport = new HttpClientTransport(new SocketsHttpHandler { UseProxy = false }),
    };

    [SuppressMessage("Security", "CA5351", Justification = "Blob storage and AzCopy keep an MD5. It only tells changed files apart.")]
    public static byte[] Md5Of(Stream content) => MD5.HashData(content);

    /// <summary>A large file goes in blocks named after its hash, so that a second try sends only those that are missing.</summary>
    public static async Task UploadAsync(Uri address, Func<Stream> open, long length, byte[] md5, CancellationToken cancellation)
    {
        BlockBlobClient blob = BlobAt(address);
        var headers = new BlobHttpHeaders { ContentHash = md5 };
        if (length <= BlockBytes)
        {
            await using Stream whole = open();
            await blob.UploadAsync(whole, new BlobUploadOptions { HttpHeaders = headers }, cancellation);
            return;
        }

        string[] blocks = [.. Enumerable.Range(0, (int)((length + BlockBytes - 1) / BlockBytes)).Select(index => BlockId(md5, index))];
        HashSet<string> staged = await StagedBlocksAsync(blob, cancellation);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentBlocks, CancellationToken = cancellation };
        await Parallel.ForEachAsync(blocks.Index().Where(block => !staged.Contains(block.Item)), parallel, async (block, token) =>
        {
            await using Stream file = open();
            file.Position = (long)block.Index * BlockBytes;
            byte[] bytes = new byte[Math.Min(BlockBytes, length - file.Position)];
            await file.ReadExactlyAsync(bytes, token);
            await blob.StageBlockAsync(block.Item, new MemoryStream(bytes), options: null, token);
        });

        // An instrument may still have been writing. Half of one version and half of another must not become a blob.
        await using (Stream again = open())
        {
            if (!Md5Of(again).SequenceEqual(md5))
            {
                throw new IOException("it changed while it was being sent");
            }
        }

        await blob.CommitBlockListAsync(blocks, new CommitBlockListOptions { HttpHeaders = headers }, cancellation);
    }

    public static Task DownloadAsync(Uri address, string path, CancellationToken cancellation) =>
        BlobAt(address).DownloadToAsync(path, cancellation);

    private static BlockBlobClient BlobAt(Uri address) => new(address, address.IsLoopback ? Local : Remote);

    // 48 bytes, as in the Azure SDK's own uploads: the ids of one blob must all have one length.
    private static string BlockId(byte[] md5, int index) =>
        Convert.ToBase64String(Encoding.ASCII.GetBytes(FormattableString.Invariant($"{Convert.ToHexStringLower(md5)}{index:D16}")));

    private static async Task<HashSet<string>> StagedBlocksAsync(BlockBlobClient blob, CancellationToken cancellation)
    {
        try
        {
            BlockList list = await blob.GetBlockListAsync(BlockListTypes.Uncommitted, cancellationToken: cancellation);
            return [.. list.UncommittedBlocks.Select(block => block.Name)];
        }
        catch (RequestFailedException refusal) when (refusal.Status == 404)
        {
            return [];
        }
    }
}

using System.Collections.Concurrent;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Uploads;

/// <summary>Reads uploads in the version that was listed, and in no other.</summary>
/// <param name="giveUp">
/// Asked when storage fails to deliver a file. It returns the message for a failed row, or null to fail the step.
/// </param>
internal sealed class BlobInputFiles(BlobContainerClient uploads, Func<InputFile, Exception, string?>? giveUp = null) : IInputFiles
{
    private readonly ConcurrentDictionary<InputFile, BlobDownloadResult> starts = [];

    /// <summary>The causes, by blob name, of files that must not be opened.</summary>
    public IReadOnlyDictionary<string, string> Quarantined { get; init; } = new Dictionary<string, string>();

    /// <summary>Finds a file by downloading its start, and keeps that for <see cref="Open"/>. That saves a call for each file.</summary>
    /// <returns>Null for a file that is there but has no bytes to give, because it is empty or archived.</returns>
    public async Task<InputFile?> FetchAsync(UploadName upload, CancellationToken cancellation)
    {
        try
        {
            var options = new BlobDownloadOptions { Range = BlobReadStream.FirstWindow };
            BlobDownloadResult start = await uploads.GetBlobClient(upload.Blob).DownloadContentAsync(options, cancellation);
            InputFile file = upload.At(start.Details.ETag);
            starts[file] = start;
            return file;
        }
        catch (RequestFailedException refusal) when (refusal.Status == 416 || refusal.ErrorCode == BlobErrorCode.BlobArchived)
        {
            return null;
        }
    }

    public Stream Open(InputFile file) => Quarantined.TryGetValue(file.Location, out string? cause)
        ? throw new InputUnavailableException(Quarantine.Explain(cause))
        : new BlobReadStream(range => Download(file, range));

    private (ReadOnlyMemory<byte> Bytes, long BlobLength) Download(InputFile file, HttpRange range)
    {
        var options = new BlobDownloadOptions { Range = range, Conditions = new() { IfMatch = new ETag($"\"{file.Version}\"") } };
        try
        {
            BlobDownloadResult part = range.Offset == 0 && starts.TryGetValue(file, out BlobDownloadResult? start)
                ? start
                : uploads.GetBlobClient(file.Location).DownloadContent(options);
            ReadOnlyMemory<byte> bytes = part.Content.ToMemory();
            string? served = part.Details.ContentRange;
            return (bytes, long.TryParse(served.AsSpan(served?.LastIndexOf('/') + 1 ?? 0), out long length) ? length : bytes.Length);
        }
        catch (RequestFailedException refusal) when (refusal.Status == 416 && range.Offset == 0)
        {
            // An empty blob has no range at all.
            return (ReadOnlyMemory<byte>.Empty, 0);
        }
        catch (RequestFailedException refusal) when (refusal.Status is 404 or 412)
        {
            throw new InputUnavailableException(
                "The file was replaced or deleted during the run. A later run takes the dataset as it is then.", refusal);
        }
        catch (RequestFailedException refusal) when (refusal.ErrorCode == BlobErrorCode.BlobArchived)
        {
            throw new InputUnavailableException("The file is in the archive tier. Rehydrate it, then align with --force.", refusal);
        }
        catch (Exception failure) when (failure is RequestFailedException or AggregateException or IOException)
        {
            // Readers take an IOException for a damaged file, and that verdict would be kept.
            throw giveUp?.Invoke(file, failure) is { } message
                ? new InputUnavailableException(message, failure)
                : new RequestFailedException($"{file.Path} could not be read: {Storage.StorageAccount.Describe(failure)}.", failure);
        }
    }
}

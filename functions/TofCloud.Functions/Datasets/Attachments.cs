using System.Security.Cryptography;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using TofCloud.Core.Calibration;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Datasets;

/// <summary>Sample sheets and calibrants files, kept as <c>hash/file name</c> so that no change can reach a run under way.</summary>
internal sealed class Attachments(StorageAccount storage)
{
    private const string IncomingFolder = "incoming/";

    private static readonly TimeSpan IncomingLifetime = TimeSpan.FromHours(1);

    private readonly BlobStore store = new(storage.Attachments, "");

    public static string? NameOf(string? attachment) => attachment?[(attachment.IndexOf('/', StringComparison.Ordinal) + 1)..];

    public async Task<string> SaveAsync(string fileName, byte[] content, CancellationToken cancellation)
    {
        string attachment = $"{Convert.ToHexStringLower(SHA256.HashData(content))}/{Names.Path(fileName)}";
        await store.WriteAsync(attachment, content, cancellation);
        return attachment;
    }

    /// <summary>Where a large sheet waits between its upload and the request that names it.</summary>
    public BlockBlobClient Incoming(Guid id) => store.Blob($"{IncomingFolder}{id:N}");

    public async Task<byte[]> ReadIncomingAsync(Guid id, CancellationToken cancellation)
    {
        BlockBlobClient blob = Incoming(id);
        if (!await blob.ExistsAsync(cancellation))
        {
            throw ServiceException.BadRequest("No sheet waits under that id. An upload serves one request, so send the sheet again.");
        }

        long length = (await blob.GetPropertiesAsync(cancellationToken: cancellation)).Value.ContentLength;
        return length <= ReadLimits.SheetBytes ? await store.RequireAsync(blob.Name, cancellation) : throw ServiceException.BadRequest(
            $"The sheet is larger than the limit of {ReadLimits.SheetBytes / ReadLimits.MiB} MiB. A row can name a whole folder.");
    }

    /// <summary>Deletes uploads that no request has named, since a sheet can hold personal data.</summary>
    public async Task DeleteAbandonedAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        await foreach (BlobItem blob in storage.Attachments.GetBlobsAsync(BlobTraits.None, BlobStates.None, IncomingFolder, cancellation))
        {
            if (blob.Properties.LastModified < now - IncomingLifetime)
            {
                await store.Blob(blob.Name).DeleteIfExistsAsync(cancellationToken: cancellation);
            }
        }
    }

    public async Task<RunRequest> RequestOfAsync(ConfiguredEntity configuration, CancellationToken cancellation) => new(
        configuration.ReadSettings(),
        configuration.Sheet is { } sheet ? new SheetFile(NameOf(sheet)!, await store.RequireAsync(sheet, cancellation)) : null,
        configuration.Calibrants switch
        {
            null => null,
            string set when set == NameOf(set) => BuiltIn(set),
            string file => CalibrantsFile.Read(NameOf(file)!, new MemoryStream(await store.RequireAsync(file, cancellation))),
        });

    public async Task<SampleSheet?> SheetAsync(string? attachment, CancellationToken cancellation) =>
        attachment is null ? null : new SheetFile(NameOf(attachment)!, await store.RequireAsync(attachment, cancellation)).Read();

    public static IReadOnlyList<Calibrant> BuiltIn(string name) => BuiltInCalibrants.Find(name) ?? throw ServiceException.BadRequest(
        $"'{Names.Printable(name)}' is neither a file nor a built-in set of calibrants. "
        + $"The sets are {string.Join(", ", BuiltInCalibrants.Names)}.");
}

using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Sas;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class UploadRoutes(
    Gate gate, StorageAccount storage, DatasetCatalog datasets, UploadListing listing, WithdrawnFiles withdrawn, BlobAddresses addresses)
{
    public const int PathsPerRequest = 1000;

    private const string Files = "api/datasets/{dataset}/labs/{lab}/files";

    [Function(nameof(ListUploads))]
    [Operation("List a laboratory's raw files.", typeof(StoredFilePage), "cursor")]
    public Task<IResult> ListUploads([HttpTrigger(Anonymous, "get", Route = Files)] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.Narrow(Names.Lab(lab));
            int prefixLength = UploadName.Prefix(lab, Names.Dataset(dataset)).Length;
            Page<BlobItem> page = await listing.Blobs(lab, dataset, cancellation).AsPages(request.Text("cursor")).FirstAsync(cancellation);
            return new StoredFilePage(
                [
                    .. page.Values.Select(blob => new StoredFile(
                        blob.Name[prefixLength..],
                        blob.Properties.ContentLength ?? 0,
                        blob.Properties.ContentHash is { Length: > 0 } md5 ? Convert.ToHexStringLower(md5) : null)),
                ],
                string.IsNullOrEmpty(page.ContinuationToken) ? null : page.ContinuationToken,
                request.Text("cursor") is null
                    ? [.. (await withdrawn.ListAsync(dataset, cancellation)).SelectMany(files => files).Select(file => file.Mark)]
                    : null);
        });

    [Function(nameof(SignUploads))]
    [Operation(
        "Short-lived addresses, each for uploading one blob. For that laboratory and administrators.",
        typeof(FileAddresses),
        Body = typeof(UploadRequest))]
    public Task<IResult> SignUploads([HttpTrigger(Anonymous, "post", Route = Files)] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustWrite(Names.Lab(lab));
            UploadRequest wanted = await Gate.ReadAsync<UploadRequest>(request, cancellation);
            if (wanted.Paths.Count > PathsPerRequest)
            {
                throw ServiceException.BadRequest($"The request has {wanted.Paths.Count} paths; send up to {PathsPerRequest} at a time.");
            }

            // Read lets an interrupted upload find the blocks that it has sent already.
            DateTimeOffset expiry = addresses.NextExpiry();
            List<FileAddress> files = [];
            foreach (string path in wanted.Paths)
            {
                BlobClient blob = BlobOf(lab, dataset, path);
                Uri url = await addresses.SignAsync(blob, BlobSasPermissions.Read | BlobSasPermissions.Write, expiry, cancellation);
                files.Add(new FileAddress(path, url));
            }

            await datasets.NoteChangeAsync(dataset, cancellation);
            return new FileAddresses(files, expiry);
        });

    [Function(nameof(RemoveUpload))]
    [Operation("Delete a raw file. For that laboratory and administrators.", response: null, "path")]
    public Task<IResult> RemoveUpload([HttpTrigger(Anonymous, "delete", Route = Files)] HttpRequest request, string dataset, string lab) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustWrite(Names.Lab(lab));
            string path = request.Required("path");
            if (!await BlobOf(lab, dataset, path).DeleteIfExistsAsync(cancellationToken: cancellation))
            {
                throw ServiceException.NotFound($"'{dataset}' has no file {lab}/{path}.");
            }

            await datasets.NoteChangeAsync(dataset, cancellation);
            return Results.NoContent();
        });

    private BlobClient BlobOf(string lab, string dataset, string path) =>
        storage.Uploads.GetBlobClient(new UploadName(Names.Lab(lab), Names.Dataset(dataset), Names.Path(path)).Blob);
}

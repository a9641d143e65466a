using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using TofCloud.Formats.Reading;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Uploads;

/// <summary>Finds raw files by listing, which unlike events misses nothing.</summary>
internal sealed class UploadListing(StorageAccount storage)
{
    private const int ConcurrentListings = 8;

    /// <summary>Every file of the dataset, in ordinal order of path.</summary>
    public async Task<List<InputFile>> ListDatasetAsync(string dataset, CancellationToken cancellation)
    {
        List<InputFile> files = [];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentListings, CancellationToken = cancellation };
        await Parallel.ForEachAsync(Labs(cancellation), parallel, async (lab, token) =>
        {
            List<InputFile> own = await ListLabAsync(lab, dataset, token);
            lock (files)
            {
                files.AddRange(own);
            }
        });
        files.Sort((left, right) => string.CompareOrdinal(left.Path, right.Path));
        return files;
    }

    public ValueTask<List<InputFile>> ListLabAsync(string lab, string dataset, CancellationToken cancellation) =>
        FilesOf(Blobs(lab, dataset, cancellation)).ToListAsync(cancellation);

    public ValueTask<bool> HasFilesAsync(string dataset, CancellationToken cancellation) =>
        BlobsOfAllLabs(dataset, cancellation).AnyAsync(cancellation);

    public IAsyncEnumerable<BlobItem> BlobsOfAllLabs(string dataset, CancellationToken cancellation) =>
        Labs(cancellation).SelectMany(lab => Blobs(lab, dataset, cancellation));

    /// <summary>The file as it is now, with the rest of its folder where it cannot be read alone. Empty when it is gone.</summary>
    public async Task<List<InputFile>> ListAroundAsync(UploadName upload, CancellationToken cancellation)
    {
        if (FileGroup.IsHalfOfPair(upload.DatasetPath) || new FileGroup(upload.DatasetPath, []).IsBruker)
        {
            // A vendor's peak list counts only without the fid two folders up. The Biotyper keeps its names in a folder named by a GUID.
            string[] folders = [FileNames.FolderOf(upload.Blob), new FileGroup(upload.Blob, []).SpectrumFolder];
            IEnumerable<string> samples = FileGroup.InfoPathsFor(upload.Blob).Select(FileNames.FolderOf)
                .Where(folder => Guid.TryParse(FileNames.NameOf(folder), out _));
            IAsyncEnumerable<BlobHierarchyItem> beside = folders.Union(samples).ToAsyncEnumerable()
                .SelectMany(folder => Children(folder + "/", cancellation));
            return await FilesOf(beside.Where(child => child.IsBlob).Select(child => child.Blob)).ToListAsync(cancellation);
        }

        try
        {
            BlobClient blob = storage.Uploads.GetBlobClient(upload.Blob);
            BlobProperties properties = await blob.GetPropertiesAsync(cancellationToken: cancellation);
            return [upload.At(properties.ETag)];
        }
        catch (RequestFailedException refusal) when (refusal.Status == 404)
        {
            return [];
        }
    }

    public AsyncPageable<BlobItem> Blobs(string lab, string dataset, CancellationToken cancellation) =>
        storage.Uploads.GetBlobsAsync(BlobTraits.None, BlobStates.None, UploadName.Prefix(lab, dataset), cancellation);

    public IAsyncEnumerable<string> Labs(CancellationToken cancellation) =>
        Children(folder: null, cancellation).Where(child => child.IsPrefix).Select(child => child.Prefix[..^1]);

    private AsyncPageable<BlobHierarchyItem> Children(string? folder, CancellationToken cancellation) =>
        storage.Uploads.GetBlobsByHierarchyAsync(BlobTraits.None, BlobStates.None, "/", folder, cancellation);

    private static IAsyncEnumerable<InputFile> FilesOf(IAsyncEnumerable<BlobItem> blobs) =>
        blobs.Select(blob => UploadName.Parse(blob.Name)?.At(blob.Properties.ETag!.Value)).OfType<InputFile>();
}

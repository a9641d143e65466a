using Azure;
using Azure.Storage.Blobs.Models;
using TofCloud.Formats.Reading;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Uploads;

internal sealed record ListedFile(InputFile File, long Bytes, DateTimeOffset ModifiedAt);

/// <summary>Finds raw files by listing, which unlike events misses nothing.</summary>
internal sealed class UploadListing(StorageAccount storage)
{
    public const int FilesPerPage = 10_000;

    private static readonly string[] BrukerNames = ["fid", "acqu", "acqus"];

    /// <summary>Cuts names that come in order into pages, where neighbours share least. So files that belong together stay so.</summary>
    public static async IAsyncEnumerable<List<ListedFile>> PagesOf(IAsyncEnumerable<ListedFile> files, int mostFiles)
    {
        List<ListedFile> page = [];
        await foreach (ListedFile file in files)
        {
            page.Add(file);
            if (page.Count == mostFiles)
            {
                int SharedBefore(int i) => page[i].File.Path.AsSpan().CommonPrefixLength(page[i - 1].File.Path);
                int cut = Enumerable.Range(mostFiles / 2, mostFiles - (mostFiles / 2)).MinBy(SharedBefore);
                yield return page[..cut];
                page.RemoveRange(0, cut);
            }
        }

        yield return page;
    }

    public IAsyncEnumerable<List<ListedFile>> PagesAsync(string lab, string dataset, CancellationToken cancellation) => PagesOf(
        from blob in Blobs(lab, dataset, cancellation)
        let file = UploadName.Parse(blob.Name)?.At(blob.Properties.ETag!.Value)
        where file is not null
        select new ListedFile(file, blob.Properties.ContentLength ?? 0, blob.Properties.LastModified ?? default),
        FilesPerPage);

    public IAsyncEnumerable<Source> SourcesAsync(string lab, string dataset, CancellationToken cancellation) =>
        PagesAsync(lab, dataset, cancellation).SelectMany(page => Source.Group(page.Select(listed => listed.File)));

    /// <summary>Every file of the dataset at once.</summary>
    public ValueTask<List<InputFile>> ListDatasetAsync(string dataset, CancellationToken cancellation) =>
        FilesOf(BlobsOfAllLabs(dataset, cancellation)).ToListAsync(cancellation);

    public ValueTask<bool> HasFilesAsync(string dataset, CancellationToken cancellation) =>
        LabsOf(dataset, cancellation).AnyAsync(cancellation);

    /// <summary>The laboratories that have a file in the dataset.</summary>
    public IAsyncEnumerable<string> LabsOf(string dataset, CancellationToken cancellation) => Labs(cancellation)
        .Where((lab, token) => Blobs(lab, dataset, token).AsPages(pageSizeHint: 1).AnyAsync(page => page.Values.Count > 0, token));

    public IAsyncEnumerable<BlobItem> BlobsOfAllLabs(string dataset, CancellationToken cancellation) =>
        Labs(cancellation).SelectMany(lab => Blobs(lab, dataset, cancellation));

    /// <summary>The file as it is now, with the rest of its folder where it cannot be read alone. Empty when it is gone.</summary>
    /// <param name="reader">What will read the files, if any. It can find the usual ones by reading them.</param>
    public async Task<List<InputFile>> ListAroundAsync(UploadName upload, BlobInputFiles? reader, CancellationToken cancellation)
    {
        var alone = new FileGroup(upload.Blob, []);
        if (!FileGroup.IsHalfOfPair(upload.Blob) && !alone.IsBruker)
        {
            return await FindAsync(upload.Blob, reader, cancellation) is { } file ? [file] : [];
        }

        // The Biotyper keeps its names in a folder named by a GUID.
        static bool IsBiotypers(string info) => Guid.TryParse(FileNames.NameOf(FileNames.FolderOf(info)), out _);
        string[] infos = [.. FileGroup.InfoPathsFor(upload.Blob).Where(IsBiotypers)];
        if (alone.IsBruker)
        {
            // Asking for the usual names costs a third of one listing.
            IEnumerable<string> usual = BrukerNames.Select(name => $"{alone.SpectrumFolder}/{name}").Union([.. infos, upload.Blob]);
            List<InputFile> found =
                [.. (await Task.WhenAll(usual.Select(name => FindAsync(name, reader, cancellation)))).OfType<InputFile>()];
            if (Source.Group(found).Any(source => FileGroup.RoleOf(source.Main.Path) == FileRole.Fid && !source.ToFileGroup().LacksHalf))
            {
                return found;
            }
        }

        // A vendor's peak list counts only without the fid two folders up.
        string[] folders = [FileNames.FolderOf(upload.Blob), alone.SpectrumFolder, .. infos.Select(FileNames.FolderOf)];
        IAsyncEnumerable<BlobHierarchyItem> beside =
            folders.Distinct().ToAsyncEnumerable().SelectMany(folder => Children(folder + "/", cancellation));
        return await FilesOf(beside.Where(child => child.IsBlob).Select(child => child.Blob)).ToListAsync(cancellation);
    }

    public async Task<InputFile?> FindAsync(string blob, BlobInputFiles? reader, CancellationToken cancellation)
    {
        if (UploadName.Parse(blob) is not { } upload)
        {
            return null;
        }

        try
        {
            return (reader is null ? null : await reader.FetchAsync(upload, cancellation))
                ?? upload.At((await storage.Uploads.GetBlobClient(blob).GetPropertiesAsync(cancellationToken: cancellation)).Value.ETag);
        }
        catch (RequestFailedException refusal) when (refusal.Status == 404)
        {
            return null;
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

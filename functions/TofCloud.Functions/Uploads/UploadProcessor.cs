using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Functions.Uploads;

/// <summary>Does the per-spectrum work for one upload ahead of any run.</summary>
internal sealed class UploadProcessor(StorageAccount storage, UploadListing listing)
{
    /// <remarks>
    /// A <c>fid</c> whose <c>acqu</c> has not arrived is a source of its own, which no run will ask for
    /// once the pair is whole. Whichever half comes last processes the pair.
    /// </remarks>
    public async Task ProcessAsync(UploadName upload, ConfiguredEntity configuration, CancellationToken cancellation)
    {
        IReadOnlyList<Source> nearby = Source.Group(await listing.ListAroundAsync(upload, cancellation));
        if (nearby.FirstOrDefault(source => source.Files.Any(file => file.Location == upload.Blob)) is { } own)
        {
            var results = new BlobStore(storage.Work, "");
            var processor = new SourceProcessor(new BlobInputFiles(storage.Uploads), results, configuration.ReadSettings());
            await processor.ProcessAsync(own, cancellation);
        }
    }
}

using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Functions.Uploads;

/// <summary>Does the per-spectrum work for one upload ahead of any run.</summary>
internal sealed class UploadProcessor(StorageAccount storage, UploadListing listing, DatasetCatalog datasets, WithdrawnFiles withdrawn)
{
    private readonly BlobStore work = new(storage.Work, "");

    /// <summary>
    /// Notes that the dataset has changed, and processes the file. An event for a file that is gone, or that has a receipt, is
    /// no news: an earlier event has told of it, or a run has read it. It must not make a published dataset look changed.
    /// </summary>
    /// <returns>The files that were processed together; null for a file that is gone or withdrawn.</returns>
    public async Task<Source?> ReceiveAsync(UploadName upload, CancellationToken cancellation)
    {
        if (await SourceOfAsync(upload, cancellation) is not { } source)
        {
            return null;
        }

        DatasetEntity dataset = await datasets.GetOrAddAsync(upload.Dataset, cancellation);
        if ((await withdrawn.RefuseAsync(dataset, source.Files, cancellation)).Count > 0)
        {
            return null;
        }

        SourceProcessor processor = ProcessorOf(dataset);
        if (!await work.ExistsAsync(processor.ReceiptOf(source)!, cancellation))
        {
            await datasets.NoteEventAsync(dataset, cancellation);
            await processor.ProcessAsync(source, cancellation);
        }

        return source;
    }

    public async Task ProcessAsync(UploadName upload, ConfiguredEntity configuration, CancellationToken cancellation)
    {
        if (await SourceOfAsync(upload, cancellation) is { } source)
        {
            await ProcessorOf(configuration).ProcessAsync(source, cancellation);
        }
    }

    public SourceProcessor ProcessorOf(ConfiguredEntity configuration, BlobInputFiles? inputs = null) =>
        new(inputs ?? new BlobInputFiles(storage.Uploads), work, configuration.ReadSettings());

    /// <remarks>
    /// A <c>fid</c> whose <c>acqu</c> has not arrived is a source of its own, which no run will ask for
    /// once the pair is whole. Whichever half comes last processes the pair.
    /// </remarks>
    public async Task<Source?> SourceOfAsync(UploadName upload, CancellationToken cancellation) =>
        Source.Group(await listing.ListAroundAsync(upload, cancellation))
            .FirstOrDefault(source => source.Files.Any(file => file.Location == upload.Blob));
}

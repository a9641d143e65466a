using TofCloud.Formats.Reading;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Functions.Uploads;

/// <summary>Does the per-spectrum work for one upload ahead of any run.</summary>
internal sealed class UploadProcessor(
    StorageAccount storage, UploadListing listing, DatasetCatalog datasets, WithdrawnFiles withdrawn, PairClaims claims)
{
    private const int Turns = 1024;

    private readonly BlobStore work = new(storage.Work, "");

    // The halves of a pair come together, and take turns here, so that the second finds the work done with one call.
    private readonly PairTurn[] turns = [.. Enumerable.Range(0, Turns).Select(_ => new PairTurn(new SemaphoreSlim(1)))];

    /// <summary>
    /// Notes that the dataset has changed, and processes the file. An event for a file that is gone, or that has a result, is
    /// no news: an earlier event has told of it, or a run has read it. It must not make a published dataset look changed.
    /// </summary>
    /// <param name="isEvent">Whether the file's companions may be taken as they last were, since each has an event of its own.</param>
    /// <returns>The files that belong together; null for a file that is gone, withdrawn, or left to another event.</returns>
    public async Task<Source?> ReceiveAsync(UploadName upload, bool isEvent, CancellationToken cancellation)
    {
        var alone = new FileGroup(upload.Blob, []);
        PairTurn turn = turns[(uint)Path.ChangeExtension(alone.Key, null).GetHashCode(StringComparison.Ordinal) % Turns];
        await turn.Gate.WaitAsync(cancellation);
        try
        {
            InputFile? received = isEvent ? turn.Last?.Files.FirstOrDefault(file => file.Location == upload.Blob) : null;
            bool isDone = received is not null && received == await listing.FindAsync(upload.Blob, reader: null, cancellation);
            return isDone ? turn.Last : turn.Last = await ReceiveAnewAsync(upload, isEvent, cancellation);
        }
        finally
        {
            turn.Gate.Release();
        }
    }

    public async Task ProcessAsync(UploadName upload, ConfiguredEntity configuration, CancellationToken cancellation)
    {
        if (await SourceOfAsync(upload, reader: null, cancellation) is { } source)
        {
            await ProcessorOf(configuration).ProcessAsync(source, cancellation);
        }
    }

    public SourceProcessor ProcessorOf(ConfiguredEntity configuration, BlobInputFiles? inputs = null) =>
        new(inputs ?? new BlobInputFiles(storage.Uploads), work, configuration.ReadSettings());

    /// <summary>The keys under which uploads' results are stored with this configuration.</summary>
    public Func<Source, string> KeysOf(ConfiguredEntity configuration) => ProcessorOf(configuration).KeyOf!;

    public async Task<Source?> SourceOfAsync(UploadName upload, BlobInputFiles? reader, CancellationToken cancellation) =>
        FileNames.IsSideFile(upload.Blob)
            ? null
            : Source.Group(await listing.ListAroundAsync(upload, reader, cancellation))
                .FirstOrDefault(source => source.Files.Any(file => file.Location == upload.Blob));

    private async Task<Source?> ReceiveAnewAsync(UploadName upload, bool isEvent, CancellationToken cancellation)
    {
        var reader = new BlobInputFiles(storage.Uploads);
        if (await SourceOfAsync(upload, reader, cancellation) is not { } source)
        {
            return null;
        }

        DatasetEntity dataset = await datasets.GetOrAddAsync(upload.Dataset, cancellation);
        if ((await withdrawn.RefuseAsync(dataset, source.Files, cancellation)).Count > 0)
        {
            return null;
        }

        SourceProcessor processor = ProcessorOf(dataset, reader);
        string key = processor.KeyOf(source)!;
        int own = source.Files.Index().First(file => file.Item.Location == upload.Blob).Index;
        if (isEvent && source.Files.Count > 1 && !await claims.TryClaimAsync(key, own, cancellation))
        {
            return null;
        }

        if (!await work.ExistsAsync(key, cancellation))
        {
            await datasets.NoteEventAsync(dataset, cancellation);

            // Whichever half comes last processes the pair. One that stays alone gets its failed row from the run.
            if (!source.ToFileGroup().LacksHalf)
            {
                await processor.ProcessNewAsync(source, cancellation);
            }
        }

        return source;
    }

    private sealed record PairTurn(SemaphoreSlim Gate)
    {
        public Source? Last { get; set; }
    }
}

using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>Processes whatever has no result yet, so that a lost upload event loses nothing.</summary>
internal static class ProcessStep
{
    public static async Task RunAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        Source[] sources = await context.SourcesAsync(chunk, cancellation);
        var manifests = new SourceManifest[sources.Length];
        async Task ProcessAllAsync(IStore work)
        {
            SourceProcessor processor = await ProcessorAsync(context, work, cancellation);
            async Task ProcessAsync(int i) => manifests[i] = await processor.ProcessAsync(sources[i], cancellation);
            await context.ForEachAsync(sources.Length, ProcessAsync, cancellation);
        }

        await (context.Packs?.FillAsync(chunk, ProcessAllAsync, cancellation) ?? ProcessAllAsync(context.Work));
        await context.Scratch.SaveListAsync(ScratchNames.Manifests(chunk), manifests, cancellation);
    }

    /// <summary>Those of each chunk of sources.</summary>
    public static IAsyncEnumerable<SourceManifest[]> ManifestsAsync(RunContext context, RunPlan plan, CancellationToken cancellation) =>
        context.InOrderAsync(
            plan.SourceChunks, chunk => context.Scratch.LoadListAsync<SourceManifest>(ScratchNames.Manifests(chunk), cancellation));

    public static async Task<int> CountDeferredAsync(RunContext context, CancellationToken cancellation) =>
        (await context.CatalogAsync(cancellation)).DeferredParts.Count;

    public static async Task RunDeferredAsync(RunContext context, int index, CancellationToken cancellation)
    {
        PartName part = (await context.CatalogAsync(cancellation)).DeferredParts[index];
        await (await ProcessorAsync(context, context.Work, cancellation)).ProcessDeferredAsync(part.Key, part.Part, cancellation);
    }

    private static async Task<SourceProcessor> ProcessorAsync(RunContext context, IStore work, CancellationToken cancellation) =>
        new(context.Inputs, work, await context.SettingsAsync(cancellation), context.Threads);
}

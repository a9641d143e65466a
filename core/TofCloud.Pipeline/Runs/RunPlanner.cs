using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Runs;

/// <param name="ChunkNames">Those under which the chunks of sources lie.</param>
internal sealed record RunPlan(RunRequest Request, int Sources, IReadOnlyList<string> ChunkNames) : IStorable<RunPlan>
{
    public int SourceChunks => ChunkNames.Count;

    public static RunPlan ReadFrom(BinaryReader reader) => new(RunRequest.ReadFrom(reader), reader.ReadInt32(), reader.ReadTexts());

    public void WriteTo(BinaryWriter writer)
    {
        Request.WriteTo(writer);
        writer.Write(Sources);
        writer.WriteTexts(ChunkNames);
    }
}

internal static class RunPlanner
{
    /// <summary>Fixes what a run will read. After this, <see cref="RunSteps.All"/> needs only the context.</summary>
    /// <param name="sourcesPerChunk">How the reading is shared out. It has no effect on the results.</param>
    public static async Task<RunPlan> StartAsync(
        RunContext context, RunRequest request, IReadOnlyList<Source> sources, int sourcesPerChunk, CancellationToken cancellation)
    {
        Source[][] chunks = [.. sources.Chunk(sourcesPerChunk)];
        string[] names = [.. chunks.Select((_, chunk) => $"{chunk}")];
        Task SaveChunkAsync(int chunk) => context.Scratch.SaveListAsync(ScratchNames.Sources(names[chunk]), chunks[chunk], cancellation);
        await context.ForEachAsync(chunks.Length, SaveChunkAsync, cancellation);
        var plan = new RunPlan(request, sources.Count, names);
        await context.Scratch.SaveAsync(ScratchNames.Plan, plan, cancellation);
        return plan;
    }
}

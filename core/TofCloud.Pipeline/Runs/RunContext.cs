using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Runs;

/// <summary>Where one run reads and writes. Any number of contexts, on any machines, may serve the same run.</summary>
/// <param name="work">Per-spectrum results, shared by all runs.</param>
/// <param name="scratch">What this run's steps leave for each other.</param>
/// <param name="results">What this run publishes.</param>
/// <param name="reference">The results of an earlier run to align to.</param>
internal sealed class RunContext(IInputFiles inputs, IStore work, IStore scratch, IStore results, IStore? reference = null)
{
    private const int MostAhead = 8;

    private readonly ConcurrentDictionary<string, Lazy<Task<object>>> cache = new(StringComparer.Ordinal);

    public IInputFiles Inputs => inputs;

    public IStore Work => work;

    public IStore Scratch => scratch;

    public IStore Results => results;

    public IStore? Reference => reference;

    /// <summary>The run whose feature names this one carries on. A run with a reference has that run's names instead.</summary>
    public PreviousRun? Previous { get; init; }

    public IResultPacks? Packs { get; init; }

    /// <summary>Where a run with a reference leaves what it measured for the next such run.</summary>
    public IStore? Kept { get; init; }

    /// <summary><see cref="Kept"/> of an earlier run with the same reference, settings and build.</summary>
    public IStore? KeptEarlier { get; init; }

    /// <summary>How many store calls a step may have under way. More than one pays only where calls wait on a network.</summary>
    public int StoreConcurrency { get; init; } = 1;

    /// <summary>
    /// The threads that one piece of a step may use. When null it has one, and the later parts of a large source are stored
    /// unprocessed, for a step of their own to fan out.
    /// </summary>
    public int? Threads { get; init; }

    public Task<RunPlan> PlanAsync(CancellationToken cancellation) => SharedAsync<RunPlan>(ScratchNames.Plan, cancellation);

    public async Task<Settings> SettingsAsync(CancellationToken cancellation) => (await PlanAsync(cancellation)).Request.Settings;

    public async Task<Source[]> SourcesAsync(int chunk, CancellationToken cancellation) =>
        await scratch.LoadListAsync<Source>(ScratchNames.Sources((await PlanAsync(cancellation)).ChunkNames[chunk]), cancellation);

    public Task<Catalog> CatalogAsync(CancellationToken cancellation) => SharedAsync<Catalog>(ScratchNames.Catalog, cancellation);

    /// <summary>A small result of an earlier step, read once.</summary>
    public Task<T> SharedAsync<T>(string scratchName, CancellationToken cancellation)
        where T : class, IStorable<T> => OnceAsync(scratchName, () => scratch.LoadAsync<T>(scratchName, cancellation));

    /// <summary>Loads a value once for all threads. A failure is not remembered, so a retried step tries again.</summary>
    public async Task<T> OnceAsync<T>(string key, Func<Task<T>> load)
        where T : class
    {
        try
        {
            return (T)await cache.GetOrAdd(key, _ => new Lazy<Task<object>>(async () => await load())).Value;
        }
        catch
        {
            cache.TryRemove(key, out _);
            throw;
        }
    }

    /// <summary>Runs store calls, <see cref="StoreConcurrency"/> at a time.</summary>
    public async Task ForEachAsync(int count, Func<int, Task> body, CancellationToken cancellation)
    {
        if (StoreConcurrency > 1)
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = StoreConcurrency, CancellationToken = cancellation };
            await Parallel.ForAsync(0, count, options, async (index, _) => await body(index));
            return;
        }

        for (int index = 0; index < count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            await body(index);
        }
    }

    /// <summary>Streams what a step left for each chunk of the dataset, in the order of the tables.</summary>
    public async IAsyncEnumerable<T[]> ChunksAsync<T>(
        Func<int, string> scratchName, [EnumeratorCancellation] CancellationToken cancellation)
        where T : IStorable<T>
    {
        int chunks = (await CatalogAsync(cancellation)).Chunks;
        await foreach (T[] rows in InOrderAsync(chunks, chunk => scratch.LoadListAsync<T>(scratchName(chunk), cancellation)))
        {
            yield return rows;
        }
    }

    /// <summary>Loads pieces a few ahead of their use, since thousands of calls one after another would take minutes.</summary>
    public async IAsyncEnumerable<T> InOrderAsync<T>(int count, Func<int, Task<T>> load)
    {
        Queue<Task<T>> ahead = [];
        for (int next = 0; next < count || ahead.Count > 0;)
        {
            while (next < count && ahead.Count < Math.Min(StoreConcurrency, MostAhead))
            {
                ahead.Enqueue(load(next++));
            }

            yield return await ahead.Dequeue();
        }
    }
}

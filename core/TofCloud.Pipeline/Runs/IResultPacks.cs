using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Runs;

/// <summary>Keeps the results of each chunk of sources together as well, for a store in which a call costs more than its bytes.</summary>
internal interface IResultPacks
{
    /// <summary>Packs what <paramref name="process"/> finds in the store that it is given, and what it adds.</summary>
    Task FillAsync(int sourceChunk, Func<IStore, Task> process, CancellationToken cancellation);

    /// <summary>The cheapest way to so many of a chunk's results.</summary>
    Task<IStore> OpenAsync(int sourceChunk, int results, bool withTraces, CancellationToken cancellation);
}

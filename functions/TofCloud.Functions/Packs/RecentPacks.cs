namespace TofCloud.Functions.Packs;

/// <summary>The packs that this instance read last. A name never stands for other results, so none can be out of date.</summary>
internal sealed class RecentPacks
{
    private const long MostBytes = 96 << 20;
    private const int MostPacks = 200;

    private readonly OrderedDictionary<string, Task<Pack>> oldestFirst = new(StringComparer.Ordinal);
    private readonly Lock turn = new();

    /// <summary>Reads a pack once for all threads. A failure is not remembered.</summary>
    public Task<Pack> GetAsync(string name, Func<Task<Pack>> read)
    {
        lock (turn)
        {
            bool isKnown = oldestFirst.TryGetValue(name, out Task<Pack>? known) && known is { IsFaulted: false, IsCanceled: false };
            return isKnown ? known! : Keep(name, Task.Run(read));
        }
    }

    public Task<Pack> Keep(string name, Task<Pack> pack)
    {
        lock (turn)
        {
            oldestFirst.Remove(name);
            long BytesOf(Task<Pack> kept) => kept.IsCompletedSuccessfully ? kept.Result.Bytes : 0;
            for (long bytes = oldestFirst.Values.Sum(BytesOf); bytes > MostBytes || oldestFirst.Count > MostPacks; oldestFirst.RemoveAt(0))
            {
                bytes -= BytesOf(oldestFirst.GetAt(0).Value);
            }

            return oldestFirst[name] = pack;
        }
    }
}

using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Packs;

/// <summary>Sources that one activity processes, and whose results share a pack.</summary>
/// <param name="Name">The key of the first source and a hash of all keys, so that a name never stands for other results.</param>
/// <param name="Earlier">The names of packs that hold some of them already.</param>
internal sealed record SourceChunk(string Name, Source[] Sources, string[] Keys, string[] Earlier)
{
    // An activity costs as much as twenty spectra, and Azure bills at least a second for it.
    private const int UsualSources = 200;

    /// <summary>Cuts where earlier packs begin, so that an addition changes only the chunk into which it falls.</summary>
    public static async IAsyncEnumerable<SourceChunk> CutAsync(
        IAsyncEnumerable<Source> sources, Func<Source, string> keyOf, IEnumerable<string> packs)
    {
        ILookup<string, string> byFirstKey = packs.ToLookup(name => name.Split('-')[0]);
        List<(Source Source, string Key)> held = [];
        List<string> earlier = [];
        SourceChunk Take(int count)
        {
            List<(Source Source, string Key)> taken = held[..count];
            held.RemoveRange(0, count);
            string[] keys = [.. taken.Select(one => one.Key)];
            string name = $"{keys[0]}-{TableKey.Hash(string.Concat(keys), 32)}";
            return new SourceChunk(name, [.. taken.Select(one => one.Source)], keys, [.. earlier]);
        }

        await foreach (Source source in sources)
        {
            string key = keyOf(source);
            if (byFirstKey.Contains(key) && held.Count >= UsualSources / 2)
            {
                yield return Take(held.Count);
                earlier.Clear();
            }

            earlier.AddRange(byFirstKey[key]);
            held.Add((source, key));
            if (held.Count == 2 * UsualSources)
            {
                yield return Take(UsualSources);
            }
        }

        if (held.Count > 0)
        {
            yield return Take(held.Count);
        }
    }
}

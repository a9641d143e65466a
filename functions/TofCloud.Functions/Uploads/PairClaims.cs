using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Uploads;

/// <summary>
/// Settles which of a pair's events processes it, when they reach two instances at once. Table calls cost far less than a second
/// result would. Pairs share a few thousand rows, so nothing is ever cleared up, and a claim that is displaced only repeats work.
/// </summary>
internal sealed class PairClaims(StorageAccount storage)
{
    private const int KeyDigitsPerRow = 3;
    private const string Row = "claim";

    /// <summary>
    /// False when the event of another of its files has claimed it. That event is repeated until it succeeds, and keeps its claim.
    /// </summary>
    /// <param name="key">That of the pair's result.</param>
    /// <param name="file">The place, among the pair's files, of the one that this event is for.</param>
    public async Task<bool> TryClaimAsync(string key, int file, CancellationToken cancellation)
    {
        string partition = $"pair-{key[..KeyDigitsPerRow]}";
        bool Take(PairClaim claim)
        {
            bool isFree = claim.Key != key;
            (claim.Key, claim.File) = (key, isFree ? file : claim.File);
            return isFree;
        }

        PairClaim? standing;
        while ((standing = await storage.Service.ChangeAsync<PairClaim>(partition, Row, Take, cancellation)) is null)
        {
            var first = new PairClaim { PartitionKey = partition, RowKey = Row, Key = key, File = file };
            await storage.Service.TryAddAsync(first, cancellation);
        }

        return standing.File == file;
    }

    private sealed class PairClaim : Entity
    {
        public string Key { get; set; } = "";

        public int File { get; set; }
    }
}

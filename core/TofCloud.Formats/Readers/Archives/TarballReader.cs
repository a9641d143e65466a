using System.Formats.Tar;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>
/// Reads a tar or tar.gz in two passes. The first lists it and checks its size and checksum. The second reads each
/// group when its last file arrives, so that only halves that wait for their partner are kept.
/// </summary>
internal sealed class TarballReader(string path, Stream file, bool isGzipped, EntryReader readEntries, ReadContext context)
{
    // A header with its extended attributes, which the library holds whole.
    private const int MostHeaderBytes = ReadLimits.MiB;

    private const int BlockBytes = 512;

    private readonly ArchiveListing listing = new(path);

    /// <summary>The file must be seekable.</summary>
    public IEnumerable<ReadItem> Read()
    {
        InvalidDataException? fault = List();
        ILookup<int, (string Path, FileGroup Group)> wanted = listing.Groups()
            .SelectMany(group => group.Companions.Append(group.Main), (group, member) => (Path: member, Group: group))
            .ToLookup(member => listing.PositionOf(member.Path));

        foreach (ReadItem item in ReadGroups(wanted).Concat(listing.Refused))
        {
            yield return item;
        }

        if (fault is not null)
        {
            throw fault;
        }
    }

    private static InvalidDataException Broken(Exception? cause = null) =>
        Refusal.Of("The tar archive is cut off or damaged, so files may be missing from the results.", "Copy or pack it again.", cause);

    private static TarEntry? Next(TarReader tar, MeteredStream stream)
    {
        try
        {
            stream.AllowedBytes = MostHeaderBytes;
            return tar.GetNextEntry();
        }
        catch (Exception fault) when (fault is IOException or InvalidDataException or FormatException or OverflowException
            or ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw Broken(fault);
        }
        finally
        {
            stream.AllowedBytes = long.MaxValue;
        }
    }

    private static long Skip(Stream? content)
    {
        using PooledBuffer<byte> buffer = new();
        long skipped = 0;
        while (content?.Read(buffer.Reserve(64 * 1024)) is > 0 and int count)
        {
            skipped += count;
        }

        return skipped;
    }

    private MeteredStream Open(ReadBudget? budget)
    {
        file.Position = 0;
        Stream borrowed = new BorrowedStream(file);
        return new MeteredStream(isGzipped ? InflatingStream.Gzip(borrowed, budget) : borrowed, () => Broken());
    }

    /// <returns>Why the listing stops early, when the entries so far can still be trusted.</returns>
    private InvalidDataException? List()
    {
        using MeteredStream stream = Open(context.Budget);
        using TarReader tar = new(stream, leaveOpen: true);
        try
        {
            for (int position = 0; Next(tar, stream) is { } entry; position++)
            {
                context.Budget.CountEntries(1);
                bool isLink = entry.EntryType is TarEntryType.SymbolicLink or TarEntryType.HardLink;
                if (entry.DataStream is { } content && Skip(content) < entry.Length)
                {
                    return Broken();
                }

                bool isFile = entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile;
                if (isLink || (isFile && !entry.Name.EndsWith('/')))
                {
                    listing.Add(entry.Name, position, isLink);
                }
            }

            // Two empty blocks close an archive, and the library has read the first. Reading on checks gzip's CRC.
            return Skip(stream) < BlockBytes ? Broken() : null;
        }
        catch (InvalidDataException fault)
            when (context.Budget.CanInflate(0) && context.Budget.EntriesLeft > 0 && !InflatingStream.IsDamage(fault))
        {
            context.ThrowIfStorageFailed();
            return Broken(fault);
        }
    }

    /// <param name="wanted">By an entry's position, the groups that need it. Only a Biotyper's <c>info</c> has several.</param>
    private IEnumerable<ReadItem> ReadGroups(ILookup<int, (string Path, FileGroup Group)> wanted)
    {
        using MeteredStream stream = Open(null);
        using TarReader tar = new(stream, leaveOpen: true);
        using Spool spool = new(context);
        Dictionary<string, (Func<Stream> Open, int Uses)> waiting = new(StringComparer.Ordinal);
        for (int position = 0, left = wanted.Count; left > 0 && Next(tar, stream) is { } entry; position++)
        {
            Stream content = entry.DataStream ?? Stream.Null;
            (string Path, FileGroup Group)[] uses = [.. wanted[position]];
            if (uses is [var (member, first), ..])
            {
                left--;
                waiting[member] = (first.Companions.Count == 0 ? () => new BorrowedStream(content) : spool.Keep(content), uses.Length);
            }

            foreach (FileGroup group in uses.Select(use => use.Group)
                .Where(use => use.Companions.Append(use.Main).All(waiting.ContainsKey)))
            {
                foreach (ReadItem item in readEntries(group, name => waiting[name].Open(), context))
                {
                    yield return item;
                }

                foreach (string name in group.Companions.Append(group.Main))
                {
                    if (waiting.Remove(name, out (Func<Stream> Open, int Uses) kept) && kept.Uses > 1)
                    {
                        waiting[name] = (kept.Open, kept.Uses - 1);
                    }
                }
            }

            if (waiting.Count == 0)
            {
                spool.Clear();
            }

            Skip(content);
        }
    }
}

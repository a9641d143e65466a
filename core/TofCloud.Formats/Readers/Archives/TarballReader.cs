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
        Dictionary<int, (string Path, FileGroup Group)> wanted = [];
        foreach (FileGroup group in listing.Groups())
        {
            foreach (string member in group.Companions.Append(group.Main))
            {
                wanted[listing.PositionOf(member)] = (member, group);
            }
        }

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

    private IEnumerable<ReadItem> ReadGroups(Dictionary<int, (string Path, FileGroup Group)> wanted)
    {
        using MeteredStream stream = Open(null);
        using TarReader tar = new(stream, leaveOpen: true);
        using Spool spool = new(context);
        Dictionary<string, Func<Stream>> waiting = new(StringComparer.Ordinal);
        for (int position = 0; wanted.Count > 0 && Next(tar, stream) is { } entry; position++)
        {
            Stream content = entry.DataStream ?? Stream.Null;
            if (wanted.Remove(position, out (string Path, FileGroup Group) member))
            {
                string[] members = [member.Group.Main, .. member.Group.Companions];
                waiting[member.Path] = members.Length == 1 ? () => new BorrowedStream(content) : spool.Keep(content);
                if (Array.TrueForAll(members, waiting.ContainsKey))
                {
                    foreach (ReadItem item in readEntries(member.Group, name => waiting[name](), context))
                    {
                        yield return item;
                    }

                    Array.ForEach(members, name => waiting.Remove(name));
                }

                if (waiting.Count == 0)
                {
                    spool.Clear();
                }
            }

            Skip(content);
        }
    }
}

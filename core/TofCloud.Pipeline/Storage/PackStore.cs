using System.Buffers;
using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace TofCloud.Pipeline.Storage;

/// <summary>
/// A store in one local file that only grows, for intermediate results. Making and opening a file per spectrum
/// would cost about as much as finding its peaks.
/// </summary>
/// <remarks>
/// Each entry carries a checksum. Opening the file keeps the entries before the first damaged one, so after a
/// crash the store is as it was at some earlier moment.
/// </remarks>
internal sealed class PackStore : IStore, IDisposable
{
    private const int HeaderBytes = 16;

    private readonly ConcurrentDictionary<string, PackEntry> entries = new(StringComparer.Ordinal);
    private readonly string path;
    private readonly SafeFileHandle file;
    private long end;

    public PackStore(string path)
    {
        this.path = path;
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Delete);
        IndexWholeEntries();
    }

    public bool IsEmpty => entries.IsEmpty;

    public Task<byte[]?> ReadAsync(string name, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Task.FromResult(entries.TryGetValue(name, out PackEntry? entry) ? ContentOf(entry) : null);
    }

    public Task<byte[]?> ReadFirstBlockAsync(string name, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Task.FromResult(entries.TryGetValue(name, out PackEntry? entry)
            ? Start(entry, StoreExtensions.FirstBlockBytes(Start(entry, sizeof(int))))
            : null);
    }

    public Task LendAsync(string name, Action<BinaryReader> read, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        PackEntry entry = entries.GetValueOrDefault(name) ?? throw StoreExtensions.Disappeared(name);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(entry.Length);
        Fill(buffer.AsSpan(0, entry.Length), entry.Offset);
        read(StoreExtensions.ReaderOf(buffer.AsMemory(0, entry.Length)));
        ArrayPool<byte>.Shared.Return(buffer);
        return Task.CompletedTask;
    }

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Append(name, content);
        return Task.CompletedTask;
    }

    public async Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        await write(buffer);
        await WriteAsync(name, buffer.ToArray(), cancellation);
    }

    public Task<bool> ExistsAsync(string name, CancellationToken cancellation) => Task.FromResult(entries.ContainsKey(name));

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([.. entries.Keys]);

    /// <summary>Closes the store, and rewrites it with only the wanted entries when that frees a quarter of it or more.</summary>
    public void CloseKeeping(Func<string, bool> isWanted)
    {
        KeyValuePair<string, PackEntry>[] wanted = [.. entries.Where(entry => isWanted(entry.Key)).OrderBy(entry => entry.Value.Offset)];
        if (wanted.Sum(entry => (long)entry.Value.Length) > end * 3 / 4)
        {
            Dispose();
            return;
        }

        string smaller = path + ".new";
        File.Delete(smaller);
        using (var copy = new PackStore(smaller))
        {
            foreach ((string name, PackEntry entry) in wanted)
            {
                copy.Append(name, ContentOf(entry));
            }
        }

        Dispose();
        File.Move(smaller, path, overwrite: true);
    }

    public void Dispose() => file.Dispose();

    private static ulong ChecksumOf(ReadOnlySpan<byte> name, ReadOnlySpan<byte> content) =>
        XxHash3.HashToUInt64(content, (long)XxHash3.HashToUInt64(name));

    private void Append(string name, ReadOnlyMemory<byte> content)
    {
        var head = new byte[HeaderBytes + Encoding.UTF8.GetByteCount(name)];
        int nameBytes = Encoding.UTF8.GetBytes(name, head.AsSpan(HeaderBytes));
        MemoryMarshal.Write(head, new PackHeader(nameBytes, content.Length, ChecksumOf(head.AsSpan(HeaderBytes), content.Span)));
        long length = head.Length + content.Length;
        long offset = Interlocked.Add(ref end, length) - length;
        RandomAccess.Write(file, [head, content], offset);
        entries[name] = new PackEntry(offset + head.Length, content.Length);
    }

    private byte[] Start(PackEntry entry, int bytes) => ContentOf(entry with { Length = bytes });

    private byte[] ContentOf(PackEntry entry)
    {
        byte[] content = GC.AllocateUninitializedArray<byte>(entry.Length);
        Fill(content, entry.Offset);
        return content;
    }

    private void Fill(Span<byte> content, long offset)
    {
        for (int done = 0; done < content.Length;)
        {
            int read = RandomAccess.Read(file, content[done..], offset + done);
            done += read > 0 ? read : throw new IOException($"{path} was cut short while it was in use. Start the run again.");
        }
    }

    private void IndexWholeEntries()
    {
        long length = RandomAccess.GetLength(file);
        while (end + HeaderBytes <= length)
        {
            PackHeader header = MemoryMarshal.Read<PackHeader>(ContentOf(new PackEntry(end, HeaderBytes)));
            var content = new PackEntry(end + HeaderBytes + header.NameBytes, header.ContentBytes);
            if (header.NameBytes <= 0 || header.ContentBytes < 0 || content.Offset + content.Length > length)
            {
                break;
            }

            byte[] name = ContentOf(new PackEntry(end + HeaderBytes, header.NameBytes));
            if (ChecksumOf(name, ContentOf(content)) != header.Checksum)
            {
                break;
            }

            entries[Encoding.UTF8.GetString(name)] = content;
            end = content.Offset + content.Length;
        }

        if (end < length)
        {
            RandomAccess.SetLength(file, end);
        }
    }

    private readonly record struct PackHeader(int NameBytes, int ContentBytes, ulong Checksum);

    private sealed record PackEntry(long Offset, int Length);
}

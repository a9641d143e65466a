using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>
/// Keeps entries of an archive that are needed later or out of order: in memory while they are small, else in a temporary file.
/// </summary>
internal sealed class Spool(ReadContext context) : IDisposable
{
    private const int MostBytesInMemory = 8 * ReadLimits.MiB;

    private Stream store = new MemoryStream();

    /// <summary>Copies the rest of a stream.</summary>
    /// <returns>Opens the copy as a seekable stream, until the spool is cleared.</returns>
    public Func<Stream> Keep(Stream content)
    {
        using PooledBuffer<byte> buffer = new();
        long start = store.Length;
        while (content.Read(buffer.Reserve(64 * 1024)) is > 0 and int count)
        {
            buffer.Advance(count);
            context.UseStorage(() => Append(buffer.Span));
            buffer.Clear();
        }

        long length = store.Length - start;
        return () => context.OpenStorage(() => new Window(store, start, length));
    }

    public void Clear() => store.SetLength(0);

    public void Dispose() => store.Dispose();

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (store is MemoryStream memory && memory.Length + bytes.Length > MostBytesInMemory)
        {
            string temporary = Path.GetTempFileName();
            store = new FileStream(temporary, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, FileOptions.DeleteOnClose);
            memory.WriteTo(store);
        }

        store.Position = store.Length;
        store.Write(bytes);
    }

    /// <summary>A part of the store, with a position of its own.</summary>
    private sealed class Window(Stream store, long start, long length) : PassThroughStream(Null)
    {
        private long position;

        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position
        {
            get => position;
            set => position = value;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => position, _ => length };

        public override int Read(Span<byte> buffer)
        {
            store.Position = start + position;
            int count = store.Read(buffer[..(int)Math.Clamp(length - position, 0, buffer.Length)]);
            position += count;
            return count;
        }
    }
}

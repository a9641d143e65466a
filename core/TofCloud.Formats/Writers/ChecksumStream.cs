using System.Security.Cryptography;

namespace TofCloud.Formats.Writers;

/// <summary>Counts and hashes what is written through it, as indexed mzML needs. It leaves the stream beneath open.</summary>
internal sealed class ChecksumStream(Stream output) : Stream
{
    // The format prescribes SHA-1, against damage in transit.
    private readonly IncrementalHash sha1 = IncrementalHash.CreateHash(HashAlgorithmName.SHA1);
    private long written;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => written;

    public override long Position
    {
        get => written;
        set => throw new NotSupportedException();
    }

    public string Sha1SoFar() => Convert.ToHexStringLower(sha1.GetCurrentHash());

    public override void Write(byte[] buffer, int offset, int count)
    {
        sha1.AppendData(buffer, offset, count);
        output.Write(buffer, offset, count);
        written += count;
    }

    /// <summary>Does nothing: the writer flushes before each spectrum only to learn its offset.</summary>
    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            sha1.Dispose();
        }

        base.Dispose(disposing);
    }
}

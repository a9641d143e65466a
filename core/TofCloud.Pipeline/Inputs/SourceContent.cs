using System.Buffers;
using System.Security.Cryptography;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Inputs;

/// <summary>What an input file held when it was read.</summary>
internal sealed record InputDigest(string Path, long Bytes, string Sha256) : IStorable<InputDigest>
{
    public static InputDigest ReadFrom(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt64(), reader.ReadString());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Bytes);
        writer.Write(Sha256);
    }
}

/// <summary>A source's bytes. Small files are fetched once, for both the hash and the reader.</summary>
internal sealed class SourceContent(Source source, IInputFiles inputs) : IDisposable
{
    private const int LargestHeldBytes = 8 << 20;

    private readonly Dictionary<string, ArraySegment<byte>> held = new(StringComparer.Ordinal);

    public InputDigest[] Hash() => [.. source.Files.Select(Hash)];

    public IEnumerable<ReadItem> Read(ReadSettings settings) => inputs.Read(source.ToFileGroup(), Open, settings);

    public void Dispose()
    {
        foreach (ArraySegment<byte> bytes in held.Values)
        {
            ArrayPool<byte>.Shared.Return(bytes.Array!);
        }

        held.Clear();
    }

    private InputDigest Hash(InputFile file)
    {
        using Stream stream = inputs.Open(file);
        long length = stream.Length;
        if (length > LargestHeldBytes)
        {
            using var buffered = new BufferedStream(stream, 1 << 20);
            return new InputDigest(file.Path, length, Convert.ToHexStringLower(SHA256.HashData(buffered)));
        }

        byte[] buffer = ArrayPool<byte>.Shared.Rent((int)length);
        int read = stream.ReadAtLeast(buffer.AsSpan(0, (int)length), (int)length, throwOnEndOfStream: false);
        held[file.Path] = new ArraySegment<byte>(buffer, 0, read);
        return new InputDigest(file.Path, read, Convert.ToHexStringLower(SHA256.HashData(buffer.AsSpan(0, read))));
    }

    private Stream Open(string path) => held.TryGetValue(path, out ArraySegment<byte> bytes)
        ? new MemoryStream(bytes.Array!, 0, bytes.Count, writable: false, publiclyVisible: true)
        : inputs.Open(source.Files.First(file => file.Path == path));
}

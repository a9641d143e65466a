using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using TofCloud.Formats.Dispatch;

namespace TofCloud.Formats.Tests.Support;

/// <summary>Reads and packs files in memory.</summary>
internal static class Files
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static List<ReadItem> Read(params (string Path, byte[] Bytes)[] files) => Read(new ReadSettings(), files);

    public static List<ReadItem> Read(ReadSettings settings, params (string Path, byte[] Bytes)[] files)
    {
        Dictionary<string, byte[]> byPath = files.ToDictionary(file => file.Path, file => file.Bytes);
        return [.. FileGroup.Of(byPath.Keys).SelectMany(
            group => SpectrumReader.Read(group, path => new MemoryStream(byPath[path]), settings))];
    }

    public static Spectrum SpectrumOf(ReadItem item) =>
        item is ReadSpectrum read ? read.Spectrum : throw new Xunit.Sdk.XunitException($"Not a spectrum: {item}");

    public static Spectrum One(params (string Path, byte[] Bytes)[] files) => SpectrumOf(Assert.Single(Read(files)));

    public static Spectrum One(string name, string text) => One((name, Utf8(text)));

    /// <summary>The message of the only item, which must be a failure that names its file.</summary>
    public static string Failure(params (string Path, byte[] Bytes)[] files)
    {
        ReadFailure failure = Assert.IsType<ReadFailure>(Assert.Single(Read(files)));
        Assert.StartsWith(failure.Path + ": ", failure.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(ReadFaults.Unexpected, failure.Message, StringComparison.Ordinal);
        return failure.Message;
    }

    public static string Failure(string name, string text) => Failure((name, Utf8(text)));

    public static Spectrum Real(string relativePath) => SpectrumOf(Assert.Single(SpectrumFile.Read(RealData.PathOf(relativePath))));

    public static byte[] Written(Action<Stream> write)
    {
        using MemoryStream stream = new();
        write(stream);
        return stream.ToArray();
    }

    public static byte[] Gzip(byte[] bytes) => Written(stream =>
    {
        using GZipStream gzip = new(stream, CompressionLevel.Optimal);
        gzip.Write(bytes);
    });

    public static byte[] Zlib(byte[] bytes) => Written(stream =>
    {
        using ZLibStream zlib = new(stream, CompressionLevel.Optimal);
        zlib.Write(bytes);
    });

    public static byte[] Zip(params (string Path, byte[] Bytes)[] entries) => Zip(CompressionLevel.Optimal, null, entries);

    public static byte[] Zip(CompressionLevel level, Encoding names, params (string Path, byte[] Bytes)[] entries) => Written(stream =>
    {
        using ZipArchive zip = new(stream, ZipArchiveMode.Create, false, names);
        foreach ((string path, byte[] bytes) in entries)
        {
            ZipArchiveEntry entry = zip.CreateEntry(path, level);
            entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using Stream content = entry.Open();
            content.Write(bytes);
        }
    });

    public static byte[] Tar(params (string Path, byte[] Bytes)[] entries) => Written(stream =>
    {
        using TarWriter tar = new(stream);
        foreach ((string path, byte[] bytes) in entries)
        {
            GnuTarEntry entry = new(TarEntryType.RegularFile, path) { DataStream = new MemoryStream(bytes) };
            entry.ModificationTime = DateTimeOffset.UnixEpoch;
            tar.WriteEntry(entry);
        }
    });
}

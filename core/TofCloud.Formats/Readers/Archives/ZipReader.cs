using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using TofCloud.Formats.Readers.Excel;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>Reads the files in a zip archive, in ordinal order of their names.</summary>
internal static class ZipReader
{
    // 46 fixed bytes and a long name for each entry that is allowed.
    private const long MostDirectoryBytes = 256L * ReadLimits.ArchiveEntries;

    // The end record lies within a comment's length of the end.
    private const int TailBytes = ushort.MaxValue + 128;

    /// <param name="file">Seekable.</param>
    public static IEnumerable<ReadItem> Read(string path, Stream file, EntryReader readEntries, ReadContext context)
    {
        using ZipArchive zip = Open(file, context.Budget);
        if (zip.GetEntry("[Content_Types].xml") is not null || zip.GetEntry("mimetype") is not null)
        {
            file.Position = 0;
            bool isWorkbook = (zip.GetEntry("xl/workbook.xml") ?? zip.GetEntry("xl/workbook.bin")) is not null;
            foreach (ReadItem item in isWorkbook
                ? WorkbookReader.Read(path, file, context)
                : [OtherFiles.Describe(path, FileFormat.Office)])
            {
                yield return item;
            }

            yield break;
        }

        ArchiveListing listing = new(path);
        foreach ((int position, ZipArchiveEntry entry) in zip.Entries.Index().Where(entry => entry.Item.FullName is not [.., '/' or '\\']))
        {
            // The upper half of the attributes is the Unix mode.
            listing.Add(entry.FullName, position, isLink: ((entry.ExternalAttributes >> 16) & 0xF000) == 0xA000);
        }

        IEnumerable<ReadItem> items = listing.Groups().SelectMany(
            group => readEntries(group, name => ZipEntryStream.Open(zip.Entries[listing.PositionOf(name)], context.Budget), context));
        foreach (ReadItem item in items.Concat(listing.Refused))
        {
            yield return item;
        }
    }

    private static ZipArchive Open(Stream file, ReadBudget budget)
    {
        // The library loads the whole directory at once, so its size is checked first.
        if (DeclaredEntries(file) > (ulong)budget.EntriesLeft)
        {
            throw ReadBudget.TooManyEntries();
        }

        MeteredStream metered = new(file, ReadBudget.TooManyEntries) { AllowedBytes = MostDirectoryBytes };
        ZipArchive zip;
        try
        {
            zip = new ZipArchive(metered, ZipArchiveMode.Read, leaveOpen: true, new ZipNameEncoding());
            _ = zip.Entries;
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or ArgumentException && metered.AllowedBytes >= 0)
        {
            throw Refusal.Of("The zip archive is cut off, damaged or one part of several.", "Copy or pack it again, as one file.", fault);
        }

        metered.AllowedBytes = long.MaxValue;
        budget.CountEntries(zip.Entries.Count);
        return zip;
    }

    /// <summary>The count in the Zip64 end record; 0 without one, for then there are at most 65,535.</summary>
    private static ulong DeclaredEntries(Stream file)
    {
        byte[] tail = new byte[Math.Min(file.Length, TailBytes)];
        file.Position = file.Length - tail.Length;
        file.ReadExactly(tail);
        int record = tail.AsSpan().LastIndexOf("PK\x06\x06,\0\0\0\0\0\0\0"u8);
        return record >= 0 && record + 40 <= tail.Length ? BinaryPrimitives.ReadUInt64LittleEndian(tail.AsSpan(record + 32)) : 0;
    }

    /// <summary>For names without the UTF-8 flag: macOS writes UTF-8 all the same, and Windows its DOS code page.</summary>
    private sealed class ZipNameEncoding : UTF8Encoding
    {
        private const int WesternDos = 850;

        public override string GetString(byte[] bytes, int index, int count) => System.Text.Unicode.Utf8.IsValid(bytes.AsSpan(index, count))
            ? UTF8.GetString(bytes, index, count)
            : CodePagesEncodingProvider.Instance.GetEncoding(WesternDos)!.GetString(bytes, index, count);

        public override string GetString(byte[] bytes) => GetString(bytes, 0, bytes.Length);
    }
}

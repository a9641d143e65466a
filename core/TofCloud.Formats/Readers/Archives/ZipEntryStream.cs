using System.IO.Compression;
using System.IO.Hashing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>The content of a zip entry, checked against its length and CRC, which the library does not do.</summary>
internal sealed class ZipEntryStream(Stream inner, ZipArchiveEntry entry, ReadBudget budget) : ForwardStream(inner)
{
    private readonly Crc32 crc = new();
    private long length;

    public static ZipEntryStream Open(ZipArchiveEntry entry, ReadBudget budget)
    {
        if (entry.IsEncrypted)
        {
            throw Refusal.Of("The entry is encrypted.", "Pack the archive again without a password.");
        }

        // Refused unread, it leaves the budget to the other entries.
        bool isBomb = entry.Length - ReadLimits.InflatedBytes > (double)entry.CompressedLength * ReadLimits.InflationRatio;
        if (isBomb || !budget.CanInflate(entry.Length))
        {
            throw ReadBudget.InflatesTooFar();
        }

        try
        {
            return new ZipEntryStream(entry.Open(), entry, budget);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Refusal.Of(
                "The entry is damaged, or packed by a method other than deflate.", "Pack the archive again as a plain zip.", fault);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = Inner.Read(buffer);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or ArgumentException)
        {
            throw Damaged(fault);
        }

        length += count;
        crc.Append(buffer[..count]);
        budget.CountInflated(count);
        bool isAtEnd = length >= entry.Length || (count == 0 && !buffer.IsEmpty);
        return isAtEnd && (length != entry.Length || crc.GetCurrentHashAsUInt32() != entry.Crc32) ? throw Damaged(null) : count;
    }

    private static InvalidDataException Damaged(Exception? cause) => Refusal.Of(
        "The entry is damaged: it does not match its checksum.", "Copy or pack the archive again.", cause);
}

using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzML;

/// <summary>The binary half of an imzML data set. Each array's own offset is followed, whatever mode the file claims.</summary>
/// <param name="content">Seekable.</param>
internal sealed class IbdFile(Stream content)
{
    private const int UuidBytes = 16;

    private readonly long length = content.Length;

    // How often the offsets of each kind of array have overflowed a signed 32-bit number, and the last one seen.
    private readonly Dictionary<Term, (long Added, double Last)> overflows = [];

    /// <summary>Refuses an .ibd that belongs to another data set, whose numbers would be read as nonsense.</summary>
    public void CheckIdentity(string? declaredUuid, List<string> notes)
    {
        if (!Guid.TryParse(declaredUuid, out Guid declared))
        {
            notes.Add("The imzML gives no UUID, so it is unchecked whether the .ibd belongs to it.");
            return;
        }

        Span<byte> stored = stackalloc byte[UuidBytes];
        content.Position = 0;
        if (content.ReadAtLeast(stored, UuidBytes, throwOnEndOfStream: false) < UuidBytes)
        {
            throw Refusal.Of("The .ibd is empty or cut off.", "Copy it again.");
        }

        // Some writers on Windows store the first eight bytes in .NET's order.
        if (new Guid(stored, bigEndian: true) != declared && new Guid(stored) != declared)
        {
            throw Refusal.Of(
                $"The .ibd opens with the UUID {new Guid(stored, bigEndian: true)}, but the imzML expects {declared}.",
                "Put the .ibd of the same export beside it.");
        }
    }

    public void Read(Term kind, CvParams array, ArrayEncoding encoding, PooledBuffer<byte> bytes, List<string> notes)
    {
        double offset = array.Number(Terms.ExternalOffset) ?? throw BadDescription(kind, "offset", array[Terms.ExternalOffset]);
        (long added, double last) = overflows.GetValueOrDefault(kind);
        added += offset < 0 && last >= 0 ? 1L << 32 : 0;
        overflows[kind] = (added, offset);

        bool isPlain = encoding is { IsZlib: false, Numpress: ArrayEncoding.Packing.None };
        double? plainBytes = isPlain ? array.Number(Terms.ExternalLength) * ArrayDecoder.SizeOf(encoding.RequiredType) : null;
        double size = plainBytes ?? array.Number(Terms.ExternalBytes) ?? double.NaN;
        if (!(size >= 0 && double.IsInteger(size)))
        {
            throw BadDescription(kind, "length", (isPlain ? array[Terms.ExternalLength] : null) ?? array[Terms.ExternalBytes]);
        }

        // A shared m/z array keeps its small offset while the others overflow, so the count is kept for each kind.
        double start = offset + added;
        if (!(start >= 0 && double.IsInteger(start)))
        {
            throw BadDescription(kind, "offset", array[Terms.ExternalOffset]);
        }

        if (start + size > length)
        {
            throw Refusal.Of(
                $"The {kind.Name} should lie at byte {start} with {size} bytes, but the .ibd has {length}.",
                "It is cut off or belongs to another export; copy both files again.");
        }

        if (size > ReadLimits.Points * sizeof(double))
        {
            throw ReadLimits.TooManyPoints();
        }

        if (array[Terms.ExternalOffset]!.Value!.Contains('e', StringComparison.OrdinalIgnoreCase))
        {
            notes.Add($"The offset of the {kind.Name} is written with an exponent and may have lost digits.");
        }

        bytes.Clear();
        content.Position = (long)start;
        content.ReadExactly(bytes.Reserve((int)size)[..(int)size]);
        bytes.Advance((int)size);
    }

    private static InvalidDataException BadDescription(Term kind, string what, CvParam? stated) => Refusal.Of(
        $"The .imzML gives the {what} of the {kind.Name} as {ReadFaults.Quote(stated?.Value ?? "")}, which is no whole number of bytes.",
        "The program that wrote it made the mistake, so export the data again.");
}

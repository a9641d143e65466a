using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Reading;

/// <summary>What one input file may still expand to. Every level of nesting draws on the same budget.</summary>
internal sealed class ReadBudget
{
    private StorageStream? unmeasured;
    private long storedBytes;
    private long inflatedBytes;
    private int entries;

    public int EntriesLeft => ReadLimits.ArchiveEntries - entries;

    public static InvalidDataException InflatesTooFar() => Refusal.Of(
        $"It inflates to more than the limit of {ReadLimits.InflatedBytes / ReadLimits.MiB} MiB "
            + $"plus {ReadLimits.InflationRatio} times its size.",
        "If it is genuine, unpack it first.");

    public static InvalidDataException TooManyEntries() => Refusal.Of(
        $"The archive has more than the limit of {ReadLimits.ArchiveEntries:N0} entries.", "Split it, or unpack it first.");

    /// <summary>Raises the budget in proportion to an input file's size.</summary>
    public void AllowFor(StorageStream input)
    {
        if (input.CanSeek)
        {
            storedBytes += input.Length;
        }
        else
        {
            unmeasured = input;
        }
    }

    public bool CanInflate(long bytes) =>
        bytes <= ReadLimits.InflatedBytes + (ReadLimits.InflationRatio * (storedBytes + (unmeasured?.BytesRead ?? 0))) - inflatedBytes;

    public void CountInflated(long bytes)
    {
        inflatedBytes += bytes;
        if (!CanInflate(0))
        {
            throw InflatesTooFar();
        }
    }

    public void CountEntries(int count)
    {
        if (count > EntriesLeft)
        {
            throw TooManyEntries();
        }

        entries += count;
    }
}

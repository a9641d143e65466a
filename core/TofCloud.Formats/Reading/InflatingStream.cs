using System.IO.Compression;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Reading;

/// <summary>Inflates gzip or zlib data within a budget, and notices when they are cut off.</summary>
/// <remarks>
/// .NET's decompressors end quietly on truncated input. So the input is followed by one spare byte: a complete
/// stream ignores it, while a truncated one makes output from it or asks for more.
/// </remarks>
internal sealed class InflatingStream : ForwardStream
{
    private const string DamageMessage = $"The compressed data are damaged. {ReadFaults.CopyAgain}";

    private readonly PaddedInput input;
    private readonly ReadBudget? budget;
    private bool hasEnded;

    private InflatingStream(Stream decompressor, PaddedInput input, ReadBudget? budget)
        : base(decompressor)
    {
        this.input = input;
        this.budget = budget;
    }

    /// <param name="budget">Null for data that were counted on an earlier pass.</param>
    public static InflatingStream Gzip(Stream compressed, ReadBudget? budget)
    {
        PaddedInput input = new(compressed);
        return new InflatingStream(new GZipStream(input, CompressionMode.Decompress), input, budget);
    }

    public static InflatingStream Zlib(Stream compressed, ReadBudget? budget)
    {
        PaddedInput input = new(compressed);
        return new InflatingStream(new ZLibStream(input, CompressionMode.Decompress), input, budget);
    }

    /// <summary>Whether the fault, or its cause, is damage: unlike a cut, that may have changed bytes already handed out.</summary>
    public static bool IsDamage(Exception? fault) =>
        fault is not null && (fault.Message == DamageMessage || IsDamage(fault.InnerException));

    public override int Read(Span<byte> buffer)
    {
        if (hasEnded || buffer.IsEmpty)
        {
            return 0;
        }

        int count;
        try
        {
            count = Inner.Read(buffer);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException && !input.IsReading)
        {
            throw Broken(fault);
        }

        if (input.ReadsPastEnd > (count > 0 ? 0 : 1))
        {
            throw Broken(null);
        }

        hasEnded = count == 0;
        budget?.CountInflated(count);
        return count;
    }

    private InvalidDataException Broken(Exception? cause) =>
        new(input.ReadsPastEnd > 0 ? $"The compressed data are cut off. {ReadFaults.CopyAgain}" : DamageMessage, cause);

    private sealed class PaddedInput(Stream inner) : ForwardStream(inner)
    {
        public int ReadsPastEnd { get; private set; }

        /// <summary>Stays true when the stream beneath throws, whose own message is then the better one.</summary>
        public bool IsReading { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            IsReading = true;
            int count = Inner.Read(buffer);
            IsReading = false;
            if (count > 0 || buffer.IsEmpty || ++ReadsPastEnd > 1)
            {
                return count;
            }

            buffer[0] = 0;
            return 1;
        }
    }
}

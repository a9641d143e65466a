using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzML;

/// <summary>How the numbers of a <c>binaryDataArray</c> are stored.</summary>
internal sealed record ArrayEncoding(
    NumberType? Type = null, bool IsZlib = false, ArrayEncoding.Packing Numpress = ArrayEncoding.Packing.None)
{
    internal enum Packing
    {
        None,
        Linear,
        PositiveIntegers,
        ShortLogged,
    }

    public static ArrayEncoding Of(CvParams parameters)
    {
        ArrayEncoding encoding = new();
        foreach (CvParam parameter in parameters.All)
        {
            encoding = parameter.Accession switch
            {
                "MS:1000520" => encoding with { Type = NumberType.Float16 },
                "MS:1000521" => encoding with { Type = NumberType.Float32 },
                "MS:1000523" => encoding with { Type = NumberType.Float64 },
                "IMS:1100000" => encoding with { Type = NumberType.Int8 },
                "IMS:1100001" => encoding with { Type = NumberType.Int16 },
                "MS:1000519" or "IMS:1000141" => encoding with { Type = NumberType.Int32 },
                "MS:1000522" or "IMS:1000142" => encoding with { Type = NumberType.Int64 },

                // The second has mantissas truncated before zlib, which needs no undoing.
                "MS:1000574" or "MS:1003088" => encoding with { IsZlib = true },
                "MS:1002312" => encoding with { Numpress = Packing.Linear },
                "MS:1002313" => encoding with { Numpress = Packing.PositiveIntegers },
                "MS:1002314" => encoding with { Numpress = Packing.ShortLogged },
                "MS:1002746" => encoding with { Numpress = Packing.Linear, IsZlib = true },
                "MS:1002747" => encoding with { Numpress = Packing.PositiveIntegers, IsZlib = true },
                "MS:1002748" => encoding with { Numpress = Packing.ShortLogged, IsZlib = true },
                "MS:1000576" => encoding,
                _ when IsOtherCompression(parameter) => throw Refusal.Of(
                    $"An array uses {ReadFaults.Quote(parameter.Name ?? "")} ({parameter.Accession}), which TofCloud does not read.",
                    "Convert the file again with zlib or no compression."),
                _ => encoding,
            };
        }

        return encoding;
    }

    /// <param name="scratch">Room for the inflated bytes.</param>
    public void Decode(PooledBuffer<byte> stored, PooledBuffer<byte> scratch, PooledBuffer<double> values, ReadBudget budget)
    {
        values.Clear();
        int limit = ReadLimits.Points * ArrayDecoder.SizeOf(Numpress == Packing.None ? Type ?? NumberType.Float64 : NumberType.Float64);
        if (IsZlib)
        {
            ArrayDecoder.Inflate(stored, scratch, limit, budget);
        }

        Span<byte> bytes = IsZlib ? scratch.Span : stored.Span;
        switch (Numpress)
        {
            case Packing.Linear: MzML.Numpress.AppendLinear(bytes, values); break;
            case Packing.PositiveIntegers: MzML.Numpress.AppendPositiveIntegers(bytes, values); break;
            case Packing.ShortLogged: MzML.Numpress.AppendShortLogged(bytes, values); break;
            case Packing.None when bytes.Length > limit: throw ReadLimits.TooManyPoints();
            case Packing.None when !bytes.IsEmpty: ArrayDecoder.Append(bytes, RequiredType, isBigEndian: false, values); break;
        }
    }

    public NumberType RequiredType => Type ?? throw Refusal.Of(
        "An array does not say whether its numbers have 32 or 64 bits.", "Convert the file again.");

    // Truncation with prediction, the zstd family and coordinate grids; and, by its name, whatever is added later.
    private static bool IsOtherCompression(CvParam parameter) =>
        parameter.Accession is "MS:1003089" or "MS:1003090" or "MS:1003826"
        || parameter.Accession is ['M', 'S', ':', '1', '0', '0', '3', '7', '8', >= '0' and <= '5']
        || (parameter.Name is { } name && name.Contains("compression", StringComparison.OrdinalIgnoreCase)
            && !name.StartsWith("no ", StringComparison.OrdinalIgnoreCase));
}

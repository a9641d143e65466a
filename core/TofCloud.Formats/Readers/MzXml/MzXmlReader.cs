using System.Xml;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzXml;

/// <summary>Streams the scans of mzXML 2 and 3, where fragment scans may be nested in their parent.</summary>
internal sealed class MzXmlReader(XmlSource xml, ReadContext context) : IDisposable
{
    private readonly PointList points = new();
    private readonly PooledBuffer<byte> stored = new();
    private readonly PooledBuffer<byte> inflated = new();
    private readonly PooledBuffer<double> values = new();
    private SpectrumInfo run = new() { Format = "mzXML" };
    private bool isRunCentroided;
    private int position;
    private int parentFiles;

    public static IEnumerable<Scan> Read(PeekedStream content, ReadContext context)
    {
        using XmlSource xml = new(content, "peaks");
        using MzXmlReader reader = new(xml, context);
        bool hasElement = xml.NextElement();
        while (hasElement && xml.Name is not ("index" or "indexOffset"))
        {
            if (xml.Name == "scan")
            {
                yield return reader.ReadScan(out bool isAtNestedScan);
                hasElement = isAtNestedScan || xml.NextElement();
            }
            else
            {
                reader.ReadRunProperty();
                hasElement = xml.NextElement();
            }
        }
    }

    public void Dispose()
    {
        points.Dispose();
        stored.Dispose();
        inflated.Dispose();
        values.Dispose();
    }

    private static double? SecondsOf(string? duration)
    {
        // Nearly every file writes seconds alone, which keep all their digits this way.
        double? seconds = Numbers.Parse(duration?.TrimStart('P', 'T').TrimEnd('S'));
        if (duration is null || seconds is not null)
        {
            return seconds;
        }

        try
        {
            return XmlConvert.ToTimeSpan(duration).TotalSeconds;
        }
        catch (Exception fault) when (fault is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static bool? FlagOf(string? text) => text?.Trim() switch { "1" or "true" => true, "0" or "false" => false, _ => null };

    private void ReadRunProperty()
    {
        if (xml.Name == "msModel")
        {
            run = run with { Instrument = Labels.NullIfBlank(xml["value"]) };
        }
        else if (xml.Name == "parentFile")
        {
            run = run with { Spot = ++parentFiles == 1 ? FlexFolders.SpotOf(xml["fileName"] ?? "") : null };
        }
        else if (xml.Name == "dataProcessing")
        {
            isRunCentroided |= FlagOf(xml["centroided"]) == true;
        }
    }

    private Scan ReadScan(out bool isAtNestedScan)
    {
        position++;
        string id = "scan=" + (Labels.NullIfBlank(xml["num"]) ?? Invariant($"{position}"));
        double? declaredLength = Numbers.Parse(xml["peaksCount"]);
        int? level = Numbers.Whole(Numbers.Parse(xml["msLevel"]));
        Representation? declared = FlagOf(xml["centroided"]) switch
        {
            true => Representation.Centroid,
            false => Representation.Profile,
            null => isRunCentroided ? Representation.Centroid : null,
        };
        SpectrumInfo info = run with
        {
            IsNegativeMode = xml["polarity"] switch { "+" => false, "-" => true, _ => null },
            RetentionTimeSeconds = SecondsOf(xml["retentionTime"]),
        };

        points.Clear();
        string? problem = null;
        isAtNestedScan = false;
        for (int depth = xml.Depth; !isAtNestedScan && xml.NextWithin(depth);)
        {
            isAtNestedScan = xml.Name == "scan";
            if (xml.Name == "precursorMz" && info.Precursor is null)
            {
                info = info with { Precursor = ReadPrecursor(info.IsNegativeMode == true) };
            }
            else if (xml.Name == "maldi")
            {
                info = info with { Plate = Labels.NullIfBlank(xml["plateID"]), Spot = Labels.NullIfBlank(xml["spotID"]) ?? info.Spot };
            }
            else if (xml.Name == "peaks" && ReadPeaks() is { } fault)
            {
                problem ??= fault;
            }
        }

        info = info with { MsLevel = level > 0 ? level.Value : info.Precursor is null ? 1 : 2 };
        return problem is null ? Scan.Of(id, () => Build(info, declared, declaredLength)) : new Scan(id, null, problem);
    }

    private Spectrum Build(SpectrumInfo info, Representation? declared, double? declaredLength)
    {
        // Some writers fill an empty scan with one pair of zeros.
        if (points.Axis is [0] && points.Intensities is [0])
        {
            points.Clear();
        }
        else
        {
            info = DeclaredLength.Check(info, points.Count, declaredLength);
        }

        return points.ToSpectrum(info, declared, context.Settings);
    }

    private Precursor? ReadPrecursor(bool isNegative)
    {
        int? charge = Labels.SignedCharge(Numbers.Parse(xml["precursorCharge"]), isNegative);
        double? intensity = Numbers.Parse(xml["precursorIntensity"]);
        return Numbers.Parse(xml.ReadText()) is { } mz ? new Precursor(mz, charge, intensity) : null;
    }

    /// <returns>What is wrong with the element, if anything. A fault of the XML itself is thrown.</returns>
    private string? ReadPeaks()
    {
        string content = xml["contentType"] ?? xml["pairOrder"] ?? "m/z-int";
        string precision = xml["precision"] ?? "32";
        string compression = xml["compressionType"] ?? "none";
        string byteOrder = xml["byteOrder"] ?? "network";
        if (!xml.TryReadBase64(stored))
        {
            return $"The peaks are not valid base64. {ReadFaults.CopyAgain}";
        }

        if (content is "S/N" or "charge")
        {
            return null;
        }

        bool isKnownEncoding = precision is "32" or "64" && compression is "none" or "zlib" or "" && byteOrder is "network" or "big";
        if (content is not ("m/z-int" or "m/z" or "intensity") || !isKnownEncoding)
        {
            string stated = ReadFaults.Quote($"{content}, {precision} bits, {compression}, {byteOrder}");
            return $"The peaks are stored as {stated}, which TofCloud does not read. Export m/z-intensity pairs, or mzML.";
        }

        try
        {
            Decode(content, precision == "32" ? NumberType.Float32 : NumberType.Float64, compression == "zlib");
            return null;
        }
        catch (InvalidDataException fault)
        {
            return fault.Message;
        }
    }

    private void Decode(string content, NumberType type, bool isZlib)
    {
        int limit = ReadLimits.Points * ArrayDecoder.SizeOf(type) * (content == "m/z-int" ? 2 : 1);
        if (isZlib)
        {
            ArrayDecoder.Inflate(stored, inflated, limit, context.Budget);
        }

        Span<byte> bytes = isZlib ? inflated.Span : stored.Span;
        PooledBuffer<double> target = content switch { "m/z" => points.AxisList, "intensity" => points.IntensityList, _ => values };
        target.Clear();
        ArrayDecoder.Append(bytes.Length <= limit ? bytes : throw ReadLimits.TooManyPoints(), type, isBigEndian: true, target);
        if (target != values)
        {
            return;
        }

        ReadOnlySpan<double> pairs = values.Count % 2 == 0 ? values.Span : throw Refusal.Of(
            "The peaks hold an m/z without its intensity.", ReadFaults.CopyAgain);
        for (int i = 0; i < pairs.Length; i += 2)
        {
            points.Add(pairs[i], pairs[i + 1]);
        }
    }
}

using System.Xml;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzML;

/// <summary>Reads one <c>spectrum</c> element after another, into the same buffers.</summary>
internal sealed class MzMLSpectrumReader(
    XmlSource xml, IReadOnlyDictionary<string, CvParams> groups, IbdFile? ibd, ReadContext context) : IDisposable
{
    private readonly PointList points = new();
    private readonly PooledBuffer<byte> stored = new();
    private readonly PooledBuffer<byte> inflated = new();

    // The state of the current spectrum.
    private readonly Dictionary<Term, CvParam> arrays = [];
    private string? problem;

    public static InvalidDataException MissingIbd() => Refusal.Of(
        "This is imzML, and the .ibd file with its numbers is missing.", "Put both in one folder, with the same name.");

    public Scan Read(int position, SpectrumInfo run)
    {
        string id = Labels.NullIfBlank(xml["id"]) ?? Invariant($"index={position}");
        string? spot = Labels.NullIfBlank(xml["spotID"]) ?? FlexFolders.SpotOf(XmlConvert.DecodeName(id));
        double? declaredLength = Numbers.Parse(xml["defaultArrayLength"]);
        CvParams own = new();
        CvParams? precursor = null;
        points.Clear();
        arrays.Clear();
        problem = null;
        for (int depth = xml.Depth; xml.NextWithin(depth);)
        {
            switch (xml.Name)
            {
                case "binaryDataArray":
                    ReadArray();
                    break;
                case "precursor" or "product":
                    bool isPrecursor = xml.Name == "precursor";
                    CvParams ion = CvParams.Within(xml, groups);
                    precursor ??= isPrecursor ? ion : null;
                    break;
                default:
                    own.Collect(xml, groups);
                    break;
            }
        }

        const string Light = "It is a light spectrum, not a mass spectrum.";
        return arrays.ContainsKey(Terms.WavelengthArray) ? new Scan(id, null, Light, IsOtherData: true)
            : problem is not null ? new Scan(id, null, problem)
            : Scan.Of(id, () => Build(Describe(run, own, precursor, spot), own, declaredLength));
    }

    public void Dispose()
    {
        points.Dispose();
        stored.Dispose();
        inflated.Dispose();
    }

    private static SpectrumInfo Describe(SpectrumInfo run, CvParams own, CvParams? ion, string? spot)
    {
        bool? isNegative = own.Has(Terms.NegativeScan) ? true : own.Has(Terms.PositiveScan) ? false : null;
        int? charge = Labels.SignedCharge(ion?.Number(Terms.ChargeState), isNegative == true);

        // Files from before version 1.1 give the selected ion's m/z under the term for the unit.
        double? precursorMz = ion?.Number(Terms.SelectedIonMz) ?? ion?.Number(Terms.MzUnit) ?? ion?.Number(Terms.IsolationTarget);
        return run with
        {
            MsLevel = Numbers.Whole(own.Number(Terms.MsLevel)) is > 0 and int level ? level : precursorMz is null ? 1 : 2,
            Title = Labels.NullIfBlank(own[Terms.Title]?.Value),
            Spot = own.Number(Terms.PixelX) is { } x && own.Number(Terms.PixelY) is { } y
                ? Invariant($"X{x}Y{y}")
                : spot ?? own.Label("spot") ?? run.Spot,
            Plate = own.Label("plate") ?? own.Label("target") ?? run.Plate,
            IsReflectorMode = own.IsReflectorMode ?? run.IsReflectorMode,
            IsNegativeMode = isNegative,
            RetentionTimeSeconds = own.Number(Terms.ScanStartTime) * Terms.SecondsPer(own[Terms.ScanStartTime]?.Unit),
            Precursor = precursorMz is { } mz ? new Precursor(mz, charge, ion!.Number(Terms.PeakIntensity)) : null,
        };
    }

    private Spectrum Build(SpectrumInfo info, CvParams own, double? declaredLength)
    {
        bool hasAxis = arrays.ContainsKey(Terms.MzArray) || arrays.ContainsKey(Terms.TimeArray);
        bool hasOnlyOne = hasAxis != arrays.ContainsKey(Terms.IntensityArray);
        if (hasOnlyOne ? points.Count + points.IntensityList.Count > 0 : !hasAxis && declaredLength > 0)
        {
            throw Refusal.Of($"The spectrum has no {(hasAxis ? "intensity" : "m/z")} array.", "Convert the file again.");
        }

        // imzML writers leave the declared length at 0.
        info = DeclaredLength.Check(info, points.Count, ibd is null ? declaredLength : null);

        if (!arrays.ContainsKey(Terms.MzArray) && arrays.TryGetValue(Terms.TimeArray, out CvParam? time) && points.Count > 0)
        {
            return FlightTimes.ToSpectrum(points, time.Unit == Terms.Nanosecond.Accession ? 1 : Terms.SecondsPer(time.Unit) * 1e9, info);
        }

        Representation? declared = (own.Has(Terms.Centroid), own.Has(Terms.Profile)) switch
        {
            (true, false) => Representation.Centroid,
            (false, true) => Representation.Profile,
            _ => null,
        };
        Spectrum spectrum = points.ToSpectrum(info, declared, context.Settings);

        // A converter keeps user parameters even when it crops or picks the points, and then the clock no longer fits.
        return own.Number(Terms.ClockedPoints) == spectrum.Length && spectrum.Length == points.Count
            && own.Number(Terms.FirstFlightTime) is { } firstNs && own.Number(Terms.FlightTimeStep) is > 0 and double stepNs
            ? new Spectrum(spectrum.Mz, spectrum.Intensity, new TimeAxis(firstNs, stepNs), spectrum.Info)
            : spectrum;
    }

    private void ReadArray()
    {
        CvParams array = new();
        bool isBase64 = true;
        stored.Clear();
        for (int depth = xml.Depth; xml.NextWithin(depth);)
        {
            if (xml.Name == "binary")
            {
                isBase64 = xml.TryReadBase64(stored);
            }
            else
            {
                array.Collect(xml, groups);
            }
        }

        Term? kind = Array.Find([Terms.MzArray, Terms.IntensityArray, Terms.TimeArray, Terms.WavelengthArray], array.Has);
        bool isUnused = kind == Terms.WavelengthArray || (kind == Terms.TimeArray && arrays.ContainsKey(Terms.MzArray));
        if (kind is null || !arrays.TryAdd(kind, array[kind]!) || isUnused)
        {
            return;
        }

        try
        {
            Decode(kind, array, isBase64);
        }
        catch (InvalidDataException fault)
        {
            problem ??= fault.Message;
        }
    }

    private void Decode(Term kind, CvParams array, bool isBase64)
    {
        ArrayEncoding encoding = ArrayEncoding.Of(array);
        if (array.Has(Terms.ExternalOffset))
        {
            (ibd ?? throw MissingIbd()).Read(kind, array, encoding, stored, points.Notes);
        }
        else if (!isBase64)
        {
            throw Refusal.Of($"The {kind.Name} is not valid base64.", ReadFaults.CopyAgain);
        }

        encoding.Decode(stored, inflated, kind == Terms.IntensityArray ? points.IntensityList : points.AxisList, context.Budget);
    }
}

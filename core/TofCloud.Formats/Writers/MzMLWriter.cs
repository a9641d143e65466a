using System.IO.Compression;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.MzML;

namespace TofCloud.Formats.Writers;

/// <summary>Streams spectra as indexed mzML 1.1 to a forward-only stream, which it leaves open. Call <see cref="Complete"/> last.</summary>
internal sealed class MzMLWriter : IDisposable
{
    /// <summary>A shorter array, such as a peak list, shrinks too little to repay the setting up of zlib.</summary>
    private const int FewestCompressedBytes = 8192;

    private static readonly Term NoCombination = new("MS:1000795", "no combination");
    private static readonly Term TotalIonCurrent = new("MS:1000285", "total ion current");
    private static readonly Term UnknownDissociation = new("MS:1000044", "dissociation method");
    private static readonly Term ChargeArray = new("MS:1000516", "charge array");
    private static readonly Term NoCompression = new("MS:1000576", "no compression");

    private readonly ChecksumStream output;
    private readonly MzMLMarkup markup;
    private readonly MemoryStream packed = new();
    private readonly List<long> offsets = [];
    private readonly int count;

    /// <param name="count">How many spectra will be written, which the format wants to know first. At least 1.</param>
    public MzMLWriter(Stream stream, int count, MzMLDescription? description = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        this.count = count;
        output = new ChecksumStream(stream);
        markup = new MzMLMarkup(output);
        markup.Declare();
        markup.OpenRoot("indexedmzML", "mzML1.1.2_idx.xsd");
        markup.OpenRoot("mzML", "mzML1.1.0.xsd", ("version", "1.1.0"));
        (description ?? new MzMLDescription()).WriteUpToSpectra(markup, count);
    }

    /// <summary>
    /// Writes the points with the level, representation, title, spot, retention time and precursor of <see cref="Spectrum.Info"/>.
    /// </summary>
    /// <param name="charges">The charge of each point of a peak list, or nothing.</param>
    public void Write(Spectrum spectrum, ReadOnlySpan<int> charges = default)
    {
        if (!charges.IsEmpty && charges.Length != spectrum.Length)
        {
            throw new ArgumentException("There must be one charge for each point.", nameof(charges));
        }

        SpectrumInfo info = spectrum.Info;
        offsets.Add(markup.Offset);
        int index = offsets.Count - 1;
        markup.Open("spectrum", ("index", index), ("id", IdOf(index)), ("defaultArrayLength", spectrum.Length), ("spotID", info.Spot));
        markup.Parameter(Terms.MsLevel, info.MsLevel);
        markup.Parameter(info.MsLevel == 1 ? Terms.Ms1Spectrum : Terms.MsnSpectrum);
        markup.Parameter(info.Representation == Representation.Centroid ? Terms.Centroid : Terms.Profile);
        if (info.IsNegativeMode is { } isNegative)
        {
            markup.Parameter(isNegative ? Terms.NegativeScan : Terms.PositiveScan);
        }

        markup.Parameter(TotalIonCurrent, SumOf(spectrum.Intensity.Span));
        markup.ParameterIfKnown(Terms.Title, info.Title);
        markup.Open("scanList", ("count", 1));
        markup.Parameter(NoCombination);
        markup.Open("scan");
        markup.ParameterIfKnown(Terms.ScanStartTime, info.RetentionTimeSeconds, Terms.Second);
        if (spectrum is { TimeAxis: { } clock, Mz.IsEmpty: false })
        {
            markup.UserParameter(Terms.FirstFlightTime, clock.FirstNs);
            markup.UserParameter(Terms.FlightTimeStep, clock.StepNs);
            markup.UserParameter(Terms.ClockedPoints, spectrum.Length);
        }

        if (info.IsReflectorMode is { } isReflector)
        {
            markup.UserParameter(Terms.AnalyserMode, isReflector ? "reflector" : "linear");
        }

        markup.Close(2);
        if (info.Precursor is { } precursor)
        {
            WritePrecursor(precursor);
        }

        WriteArrays(spectrum, charges);
        markup.Close();
    }

    /// <summary>Writes the index and the checksum.</summary>
    public void Complete()
    {
        if (offsets.Count != count)
        {
            throw new InvalidOperationException(Invariant($"{count} spectra were announced, but {offsets.Count} were written."));
        }

        markup.Close(3);
        long indexOffset = markup.Offset;
        markup.Open("indexList", ("count", 1));
        markup.Open("index", ("name", "spectrum"));
        for (int i = 0; i < count; i++)
        {
            markup.Text("offset", () => offsets[i], ("idRef", IdOf(i)));
        }

        markup.Close(2);
        markup.Text("indexListOffset", () => indexOffset);
        markup.Text("fileChecksum", output.Sha1SoFar);
        markup.Close();
        markup.Dispose();
    }

    public void Dispose()
    {
        markup.Dispose();
        output.Dispose();
        packed.Dispose();
    }

    private static string IdOf(int index) => Invariant($"scan={index + 1}");

    // In order, because a vector sum's last bits depend on the processor.
    private static double SumOf(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    private static bool FitsInSingles(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if ((float)value != value)
            {
                return false;
            }
        }

        return true;
    }

    private void WritePrecursor(Precursor precursor)
    {
        markup.Open("precursorList", ("count", 1));
        markup.Open("precursor");
        markup.Open("selectedIonList", ("count", 1));
        markup.Open("selectedIon");
        markup.Parameter(Terms.SelectedIonMz, precursor.Mz, Terms.MzUnit);
        markup.ParameterIfKnown(Terms.ChargeState, precursor.Charge);
        markup.ParameterIfKnown(Terms.PeakIntensity, precursor.Intensity, Terms.CountsUnit);
        markup.Close(2);
        markup.Open("activation");
        markup.Parameter(UnknownDissociation);
        markup.Close(3);
    }

    private void WriteArrays(Spectrum spectrum, ReadOnlySpan<int> charges)
    {
        markup.Open("binaryDataArrayList", ("count", charges.IsEmpty ? 2 : 3));
        if (spectrum.Mz.Length != spectrum.Length && spectrum.TimeAxis is { } clock)
        {
            WriteArray(Terms.TimeArray, Terms.Nanosecond, [.. Enumerable.Range(0, spectrum.Length).Select(i => clock.NsAt(i))]);
        }
        else
        {
            WriteArray(Terms.MzArray, Terms.MzUnit, spectrum.Mz.Span);
        }

        WriteArray(Terms.IntensityArray, Terms.CountsUnit, spectrum.Intensity.Span);
        if (!charges.IsEmpty)
        {
            // Older versions of ProteoWizard stop at an array of integers.
            float[] singles = new float[charges.Length];
            TensorPrimitives.ConvertTruncating(charges, singles.AsSpan());
            WriteArray(ChargeArray, null, Terms.Float32, MemoryMarshal.AsBytes(singles.AsSpan()));
        }

        markup.Close();
    }

    private void WriteArray(Term kind, Term unit, ReadOnlySpan<double> values)
    {
        if (kind == Terms.IntensityArray && FitsInSingles(values))
        {
            float[] singles = new float[values.Length];
            TensorPrimitives.ConvertTruncating(values, singles.AsSpan());
            WriteArray(kind, unit, Terms.Float32, MemoryMarshal.AsBytes(singles.AsSpan()));
        }
        else
        {
            WriteArray(kind, unit, Terms.Float64, MemoryMarshal.AsBytes(values));
        }
    }

    private void WriteArray(Term kind, Term? unit, Term type, ReadOnlySpan<byte> bytes)
    {
        packed.SetLength(0);
        bool isCompressed = bytes.Length >= FewestCompressedBytes;
        if (isCompressed)
        {
            // Level 1 of zlib-ng would make noisy numbers larger, and higher levels gain little.
            using ZLibStream zlib = new(packed, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);
            zlib.Write(bytes);
        }
        else
        {
            packed.Write(bytes);
        }

        markup.Open("binaryDataArray", ("encodedLength", (packed.Length + 2) / 3 * 4));
        markup.Parameter(type);
        markup.Parameter(isCompressed ? Terms.Zlib : NoCompression);
        markup.Parameter(kind, null, unit);
        markup.Base64("binary", new ArraySegment<byte>(packed.GetBuffer(), 0, (int)packed.Length));
        markup.Close();
    }
}

using System.Buffers;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.Ciphergen;

/// <summary>Reads the XML export of Ciphergen's SELDI instruments: raw counts, the clock and the calibration.</summary>
internal sealed class CiphergenReader
{
    // Each shot is digitised with 8 bits, and the shots are summed.
    private const int FullScalePerShot = 255;

    private static readonly SearchValues<byte> SampleSeparators = SearchValues.Create(" \t\r\n,"u8);

    private readonly Dictionary<string, string?> values = new(StringComparer.Ordinal);
    private readonly List<string> notes = [];
    private double[]? counts;

    public static Spectrum Read(PeekedStream content, ReadSettings settings)
    {
        CiphergenReader reader = new();
        using XmlSource xml = new(content, "tofDataSamples");
        while (xml.NextElement())
        {
            if (xml.Name == "tofDataSamples")
            {
                reader.counts = reader.counts is null ? ParseCounts(xml.ReadArrayText())
                    : throw Refusal.Of("The file has tofDataSamples twice.", "Export each spectrum to a file of its own.");
            }
            else if (IsUsed(xml.Name))
            {
                reader.values.TryAdd(xml.Name, xml.ReadText());
            }
        }

        return reader.Build(settings);
    }

    private static bool IsUsed(string element) => element
        is "spectrumName" or "sampleName" or "arrayBarcode" or "spotName" or "instrumentType" or "instrumentSerialNumber" or "ionPolarity"
        or "ionSourceVoltage" or "digitizerRate" or "dateCollected" or "shotsKept" or "massCalibrationEquation" or "massCalibrationA"
        or "massCalibrationB" or "massCalibrationT0" or "massCalibrationU" or "spotCorrectionFactor" or "spotCorrectionEnabled"
        or "tofDataNumSamples" or "tofDataTimeZero" or "tofDataTimeDelta";

    private static double[] ParseCounts(ReadOnlySpan<byte> text)
    {
        using PooledBuffer<double> counts = new();
        foreach (Range range in text.SplitAny(SampleSeparators))
        {
            if (!text[range].IsEmpty)
            {
                double? count = counts.Count < ReadLimits.Points ? Numbers.Parse(text[range]) : throw ReadLimits.TooManyPoints();
                counts.Add(count ?? throw Refusal.Of(
                    $"Sample {counts.Count + 1} of tofDataSamples is {ReadFaults.Quote(TextEncodings.Decode(text[range]))}, not a number.",
                    ReadFaults.CopyAgain));
            }
        }

        return counts.ToArray();
    }

    private Spectrum Build(ReadSettings settings)
    {
        double[] samples = counts ?? throw Refusal.Of(
            "The XML has no tofDataSamples, so it is not a Ciphergen export with raw data.",
            "Export it again with its raw data, or as two-column text.");
        double startSeconds = Number("tofDataTimeZero") ?? 0;
        double stepSeconds = Number("tofDataTimeDelta") ?? 1 / Required("digitizerRate");
        if (stepSeconds is not (> 0 and < 1) || Math.Abs(startSeconds) >= 1)
        {
            throw Refusal.Of(
                $"The record starts at {startSeconds} s and steps by {stepSeconds} s, which are no flight times.", ReadFaults.CopyAgain);
        }

        TimeAxis clock = new(startSeconds * 1e9, stepSeconds * 1e9);
        if (Number("massCalibrationA") is not > 0)
        {
            notes.Add("The spectrum has no mass calibration, so it has flight times only.");
            return new Spectrum(default, samples, clock, Describe(settings));
        }

        double[] mz = MassesOf(samples.Length, startSeconds, stepSeconds);
        int first = ((ReadOnlySpan<double>)mz).IndexOfFirstPositive();
        if (mz.Length > 0 && (first == mz.Length || !Rising.Throughout(mz.AsSpan(first)) || !double.IsFinite(mz[^1])))
        {
            throw Refusal.Of("The calibration constants give no rising, positive masses.", "Recalibrate the spectrum and export it again.");
        }

        clock = clock with { FirstNs = clock.NsAt(first) };
        return new Spectrum(mz.AsMemory(first), samples.AsMemory(first), clock, Describe(settings)) { LeadIn = samples.AsMemory(0, first) };
    }

    /// <summary>m/z = U (A d |d| + B), where d is the flight time less T0.</summary>
    private double[] MassesOf(int samples, double startSeconds, double stepSeconds)
    {
        if (Text("massCalibrationEquation") is { } equation && !equation.Equals("Quadratic", StringComparison.OrdinalIgnoreCase))
        {
            throw Refusal.Of(
                $"The calibration is {ReadFaults.Quote(equation)}, and only the quadratic one is known.", "Export the spectrum as CSV.");
        }

        (double a, double b, double t0) = (Required("massCalibrationA"), Required("massCalibrationB"), Required("massCalibrationT0"));
        double volts = Number("massCalibrationU") ?? Required("ionSourceVoltage");
        bool isSpotCorrected = string.Equals(Text("spotCorrectionEnabled"), "true", StringComparison.OrdinalIgnoreCase);
        double spotFactor = isSpotCorrected ? Required("spotCorrectionFactor") : 1;
        double[] mz = new double[samples];
        for (int i = 0; i < mz.Length; i++)
        {
            double d = (spotFactor * (startSeconds + (i * stepSeconds))) - t0;
            mz[i] = volts * ((a * d * Math.Abs(d)) + b);
        }

        return mz;
    }

    private SpectrumInfo Describe(ReadSettings settings)
    {
        int? shots = Numbers.Whole(Numbers.Parse(Text("shotsKept")));
        SpectrumInfo info = new()
        {
            Format = "Ciphergen XML",
            Representation = settings.Representation ?? Representation.Profile,
            RepresentationReason = settings.Representation is null
                ? "tofData holds the digitiser's samples."
                : RepresentationGuess.SetByUser,
            Title = Text("spectrumName"),
            Sample = Text("sampleName"),
            Plate = Text("arrayBarcode"),
            Spot = Text("spotName"),
            Instrument = Labels.Join(Text("instrumentType"), Text("instrumentSerialNumber")),
            AcquiredAt = Labels.ParseTime(Text("dateCollected")),
            Shots = shots,
            FullScale = shots > 0 ? (double)FullScalePerShot * shots : null,
            IsNegativeMode = Text("ionPolarity")?.StartsWith("neg", StringComparison.OrdinalIgnoreCase),
            Notes = notes,
        };
        return DeclaredLength.Check(info, counts!.Length, Number("tofDataNumSamples"));
    }

    private string? Text(string element) => values.GetValueOrDefault(element);

    private double? Number(string element) => Text(element) is not { } text ? null
        : Numbers.Parse(text) ?? throw Refusal.Of($"{element} is {ReadFaults.Quote(text)}, which is not a number.", ReadFaults.CopyAgain);

    private double Required(string element) => Number(element) ?? throw Refusal.Of(
        $"The XML lacks {element}, which the axis needs.", "Export the spectrum again with all its parameters.");
}

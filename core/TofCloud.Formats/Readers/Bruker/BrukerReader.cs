using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>Reads a Bruker flex spectrum: 32-bit counts in <c>fid</c>, and clock and calibration in <c>acqu</c>.</summary>
internal sealed class BrukerReader(FileGroup group, Func<string, Stream> open, ReadSettings settings)
{
    private const string CopyWholeFolder = "Copy the spectrum's whole folder.";

    private readonly List<string> notes = [];

    public Spectrum Read() => FileGroup.RoleOf(group.Main) == FileRole.Fid ? ReadFid() : ReadWithoutFid();

    private static void RefuseFragmentSpectra(AcquParameters acqu)
    {
        double type = acqu.Number("SPType") ?? 0;
        bool IsSet(string key) => (acqu.Number(key) ?? 0) != 0;
        bool isLift = type == 2 || IsSet("TLift") || (IsSet("Lift1") && IsSet("Lift2"));
        if (isLift || type is 1 or 3)
        {
            throw Refusal.Of(
                $"This is a {(type is 1 or 3 ? "PSD" : "LIFT")} fragment spectrum, whose masses only Bruker's software can compute.",
                "Export it as mzML.");
        }
    }

    private Spectrum ReadFid()
    {
        notes.AddRange(
            group.With(FileRole.Fid).Skip(1).Select(twin => $"The folder also holds {FileNames.NameOf(twin)}, which was not read."));
        AcquParameters acqu = ReadParameters()
            ?? throw Refusal.Of("There is a fid but no acqu or acqus beside it, so its mass axis is unknown.", CopyWholeFolder);
        TimeAxis clock = new(acqu.Required("DELAY"), acqu.Required("DW"));
        if (clock.StepNs <= 0)
        {
            throw Refusal.Of($"{acqu.FileName} gives the time between samples, DW, as {clock.StepNs}.", ReadFaults.CopyFolderAgain);
        }

        FlexCalibration? calibration = FlexCalibration.From(acqu);
        using Stream fid = open(group.Main);
        (double[] counts, bool isTruncated) = FidSamples.Read(fid, acqu, notes);
        SpectrumInfo info = Describe(acqu) with
        {
            Representation = settings.Representation ?? Representation.Profile,
            RepresentationReason = settings.Representation is null ? "A fid holds the digitiser's samples." : RepresentationGuess.SetByUser,
            IsTruncated = isTruncated,
        };
        if (calibration is null)
        {
            notes.Add("The spectrum has no mass calibration (ML1 is not positive), so it has flight times only.");
            return new Spectrum(default, counts, clock, info with { Format = "Bruker flex, uncalibrated" });
        }

        HighPrecisionCorrection? correction = HighPrecisionCorrection.From(acqu);
        FlexAxis axis = FlexAxis.Of(clock, counts.Length, calibration, correction);
        if (counts.Length - axis.First - axis.Mz.Length is > 0 and int beyond)
        {
            notes.Add(Invariant($"The last {beyond} samples lie beyond the range of the calibration and were left out."));
        }

        string kind = (calibration.IsCubic ? "cubic calibration" : "quadratic calibration") + (correction is null ? "" : " with HPC");
        info = info with { Format = $"Bruker flex, {kind}" };
        return new Spectrum(info, axis.Mz, counts.AsMemory(axis.First, axis.Mz.Length), clock with { FirstNs = clock.NsAt(axis.First) })
        {
            LeadIn = counts.AsMemory(0, axis.First),
            OwnSamples = counts,
        };
    }

    /// <summary>The vendor's peak list can stand in. Its processed trace cannot: it is smoothed, and may be calibrated otherwise.</summary>
    private Spectrum ReadWithoutFid()
    {
        if (group.With(FileRole.PeakList).FirstOrDefault() is not { } peakList)
        {
            throw Refusal.Of($"There is {FileNames.NameOf(group.Main)} but no fid, which holds the raw intensities.", CopyWholeFolder);
        }

        notes.Add($"The fid is missing, so flexAnalysis' peak list was read in its place. {CopyWholeFolder}");
        SpectrumInfo info = Describe(ReadParameters());
        using PeekedStream content = new(open(peakList));
        return FlexPeakList.Read(content, info, settings);
    }

    private AcquParameters? ReadParameters()
    {
        AcquParameters? first = null;
        foreach (string path in group.With(FileRole.Acqu).Concat(group.With(FileRole.Acqus)))
        {
            using Stream content = open(path);
            AcquParameters acqu = AcquParameters.Read(FileNames.NameOf(path), content);
            RefuseFragmentSpectra(acqu);
            if (acqu.Text("TD") is not null)
            {
                notes.AddRange(first is null ? [] : [$"{first.FileName} is incomplete, so {acqu.FileName} was used."]);
                return acqu;
            }

            first ??= acqu;
        }

        return first;
    }

    private SpectrumInfo Describe(AcquParameters? acqu)
    {
        string fidPath = group.SpectrumFolder is { Length: > 0 } folder ? $"{folder}/fid" : "fid";
        string? typedName = group.With(FileRole.BiotyperInfo).Select(path => BiotyperInfo.SampleIn(open(path))).FirstOrDefault();
        return new SpectrumInfo
        {
            Title = acqu?.Text("CMT1"),
            Sample = typedName ?? FlexFolders.SampleOf(fidPath),
            Plate = acqu?.Text("TgIDS"),
            Spot = acqu?.Text("PATCHNO") ?? acqu?.Text("SPOTNO") ?? FlexFolders.SpotOf(fidPath),
            Instrument = Labels.Join(acqu?.Text("INSTRUM"), acqu?.Text("InstrID") is not "0" and var serial ? serial : null),
            AcquiredAt = Labels.ParseTime(acqu?.Text("AQ_DATE")),
            Shots = Numbers.Whole(Numbers.Parse(acqu?.Text("NoSHOTS"))),
            IsNegativeMode = (acqu?.Text(".IONIZATION MODE"), acqu?.Text("POLARI")) switch
            {
                ([.., '-'], _) or (_, "0") => true,
                ([.., '+'], _) or (_, "1") => false,
                _ => null,
            },
            IsReflectorMode = acqu?.Text("AQOP_m") switch
            {
                "0" => false,
                "1" => true,
                _ => FlexFolders.IsReflector(FileNames.NameOf(group.SpectrumFolder)),
            },
            Notes = notes,
        };
    }
}

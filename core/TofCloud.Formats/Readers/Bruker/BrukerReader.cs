using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>Reads a Bruker flex spectrum: 32-bit counts in <c>fid</c>, and clock and calibration in <c>acqu</c>.</summary>
internal static class BrukerReader
{
    public static Spectrum Read(FileGroup group, Func<string, Stream> open, ReadSettings settings)
    {
        if (FileGroup.RoleOf(group.Main) != FileRole.Fid)
        {
            throw Refusal.Of(
                $"There is {FileNames.NameOf(group.Main)} but no fid, which holds the intensities.", "Copy the spectrum's whole folder.");
        }

        List<string> notes = [];
        AcquParameters acqu = ReadParameters(group, open, notes);
        RefuseFragmentSpectra(acqu);
        TimeAxis clock = new(acqu.Required("DELAY"), acqu.Required("DW"));
        if (clock.StepNs <= 0)
        {
            throw Refusal.Of($"{acqu.FileName} gives the time between samples, DW, as {clock.StepNs}.", ReadFaults.CopyFolderAgain);
        }

        FlexCalibration? calibration = FlexCalibration.From(acqu);
        double[] counts = ReadCounts(group.Main, open, acqu, notes);
        if (calibration is null)
        {
            notes.Add("The spectrum has no mass calibration (ML1 is not positive), so it has flight times only.");
            return new Spectrum(default, counts, clock, Describe(group, acqu, "uncalibrated", notes, settings));
        }

        HighPrecisionCorrection? correction = HighPrecisionCorrection.From(acqu);
        FlexAxis axis = FlexAxis.Of(clock, counts.Length, calibration, correction);
        if (counts.Length - axis.First - axis.Mz.Length is > 0 and int beyond)
        {
            notes.Add(Invariant($"The last {beyond} samples lie beyond the range of the calibration and were left out."));
        }

        string kind = (calibration.IsCubic ? "cubic calibration" : "quadratic calibration") + (correction is null ? "" : " with HPC");
        SpectrumInfo info = Describe(group, acqu, kind, notes, settings);
        return new Spectrum(axis.Mz, counts.AsMemory(axis.First, axis.Mz.Length), clock with { FirstNs = clock.NsAt(axis.First) }, info)
        {
            LeadIn = counts.AsMemory(0, axis.First),
        };
    }

    private static AcquParameters ReadParameters(FileGroup group, Func<string, Stream> open, List<string> notes)
    {
        AcquParameters? first = null;
        foreach (string path in group.Companions)
        {
            if (FileGroup.RoleOf(path) == FileRole.Fid)
            {
                notes.Add($"The folder also holds {FileNames.NameOf(path)}, which was not read.");
                continue;
            }

            using Stream content = open(path);
            AcquParameters acqu = AcquParameters.Read(FileNames.NameOf(path), content);
            if (acqu.Text("TD") is not null)
            {
                notes.AddRange(first is null ? [] : [$"{first.FileName} is incomplete, so {acqu.FileName} was used."]);
                return acqu;
            }

            first ??= acqu;
        }

        return first ?? throw Refusal.Of(
            "There is a fid but no acqu or acqus beside it, so its mass axis is unknown.", "Copy the spectrum's whole folder.");
    }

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

    private static double[] ReadCounts(string path, Func<string, Stream> open, AcquParameters acqu, List<string> notes)
    {
        double declared = acqu.Required("TD");
        double byteOrder = acqu.Required("BYTORDA");
        if (declared < 0 || !double.IsInteger(declared) || byteOrder is not (0 or 1))
        {
            throw Refusal.Of(
                $"{acqu.FileName} gives TD as {declared} and BYTORDA as {byteOrder}, which cannot both be right.",
                ReadFaults.CopyFolderAgain);
        }

        using PooledBuffer<byte> bytes = new();
        using Stream fid = open(path);
        if ((fid.CanSeek && fid.Length > ReadLimits.Points * sizeof(int)) || !bytes.TryAppend(fid, ReadLimits.Points * sizeof(int)))
        {
            throw ReadLimits.TooManyPoints();
        }

        Span<int> stored = MemoryMarshal.Cast<byte, int>(bytes.Span);
        if (stored.IsEmpty && declared > 0)
        {
            throw Refusal.Of($"The fid is empty, although {acqu.FileName} announces {declared} samples.", ReadFaults.CopyFolderAgain);
        }

        if (stored.Length != declared)
        {
            notes.Add(stored.Length < declared
                ? Invariant($"The fid holds only {stored.Length} of the {declared} samples that TD announces; it may be cut off.")
                : Invariant($"The fid holds {stored.Length} samples, of which the {declared} that TD announces were read."));
        }

        stored = stored[..(int)Math.Min(stored.Length, declared)];
        if ((byteOrder == 0) != BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(stored, stored);
        }

        return ToDoubles(stored);
    }

    private static double[] ToDoubles(ReadOnlySpan<int> stored)
    {
        double[] counts = GC.AllocateUninitializedArray<double>(stored.Length);
        int i = 0;

        // TensorPrimitives has no vector path from 32-bit integers to doubles.
        for (; Avx.IsSupported && i + Vector128<int>.Count <= stored.Length; i += Vector128<int>.Count)
        {
            Vector128<int> four = Vector128.Create(stored.Slice(i, Vector128<int>.Count));
            Avx.ConvertToVector256Double(four).CopyTo(counts.AsSpan(i, Vector256<double>.Count));
        }

        for (; i < stored.Length; i++)
        {
            counts[i] = stored[i];
        }

        return counts;
    }

    private static SpectrumInfo Describe(
        FileGroup group, AcquParameters acqu, string calibration, List<string> notes, ReadSettings settings) => new()
    {
        Format = $"Bruker flex, {calibration}",
        Representation = settings.Representation ?? Representation.Profile,
        RepresentationReason = settings.Representation is null ? "A fid holds the digitiser's samples." : RepresentationGuess.SetByUser,
        Title = acqu.Text("CMT1"),
        Sample = FlexFolders.SampleOf(group.Main),
        Plate = acqu.Text("TgIDS"),
        Spot = acqu.Text("PATCHNO") ?? acqu.Text("SPOTNO"),
        Instrument = Labels.Join(acqu.Text("INSTRUM"), acqu.Text("InstrID") is not "0" and var serial ? serial : null),
        AcquiredAt = Labels.ParseTime(acqu.Text("AQ_DATE")),
        Shots = Numbers.Whole(Numbers.Parse(acqu.Text("NoSHOTS"))),
        IsNegativeMode = acqu.Text(".IONIZATION MODE") switch { [.., '+'] => false, [.., '-'] => true, _ => null },
        Notes = notes,
    };
}

using System.Globalization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Writers;

namespace TofCloud.Pipeline.Simulation;

internal enum StudyFormat
{
    /// <summary>The laboratories take turns with the three others.</summary>
    Mixed,
    Flex,
    Mzml,
    Text,
}

/// <summary>Writes a simulated study as raw files: a folder per laboratory, and the truth beside them.</summary>
internal static class StudyWriter
{
    /// <summary>One row per drawn peak. Its <c>path</c> is the spectrum's key when each laboratory's folder is an input.</summary>
    public const string TruthFile = "truth.csv";

    /// <summary>Written for a study of cases and controls.</summary>
    public const string SheetFileName = "sheet.csv";

    private const string TruthHeader =
        "path,lab,ion,true_mz,mz_raw,time_ns,height,fwhm_ns,bound_ppm,charge,multimer,parent_mz,offset_ns,scale,split";

    private static readonly StudyFormat[] Turns = [StudyFormat.Flex, StudyFormat.Mzml, StudyFormat.Text];

    /// <returns>The laboratories' folders.</returns>
    public static string[] Write(
        IStudy study, string folder, StudyFormat format = StudyFormat.Mixed, CancellationToken cancellation = default)
    {
        string[] labs = [.. study.Labs];
        Directory.CreateDirectory(folder);
        using StreamWriter truth = File.CreateText(Path.Combine(folder, TruthFile));
        truth.Write($"{TruthHeader}\n");
        using TextWriter sheet = study is ConsortiumStudy ? File.CreateText(Path.Combine(folder, SheetFileName)) : TextWriter.Null;
        sheet.Write("path,sample,group,plate,spot,acquired\n");
        for (int index = 0; index < study.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            SimulatedSpectrum spectrum = study.Generate(index);
            StudyFormat own = format == StudyFormat.Mixed ? Turns[Array.IndexOf(labs, spectrum.Lab) % Turns.Length] : format;
            string key = WriteSpectrum(spectrum, folder, own);
            if (study is ConsortiumStudy consortium && spectrum.Spectrum.Info is var info)
            {
                (string sample, string group) = consortium.LabelOf(index);
                sheet.Write(FormattableString.Invariant($"{key},{sample},{group},{info.Plate},{info.Spot},{info.AcquiredAt:s}Z\n"));
            }

            foreach (TruePeak peak in spectrum.Peaks)
            {
                truth.Write(string.Create(
                    CultureInfo.InvariantCulture,
                    $"{key},{spectrum.Lab},{peak.Ion},{peak.Mz:0.0000},{peak.RawMz:0.0000},{peak.TimeNs:0.000},{peak.Height:0.0},"
                    + $"{peak.FwhmNs:0.0},{peak.BoundPpm:0.00},{peak.Charge},{peak.Multimer},{peak.ParentMz:0.0000},"
                    + $"{spectrum.OffsetNs:0.000},{spectrum.Scale:0.00000000},{(spectrum.IsSplit ? "true" : "false")}\n"));
            }
        }

        return [.. labs.Select(lab => Path.Combine(folder, lab))];
    }

    /// <returns>The spectrum's key.</returns>
    public static string WriteSpectrum(SimulatedSpectrum simulated, string folder, StudyFormat format)
    {
        Spectrum spectrum = simulated.Spectrum;
        string ending = format switch { StudyFormat.Flex => "/0_A1/1/1SLin", StudyFormat.Mzml => ".mzML", _ => ".txt" };
        string key = $"{simulated.Lab}/{simulated.Name}{ending}";
        string path = Path.Combine(folder, key);
        if (format == StudyFormat.Flex)
        {
            WriteFlex(spectrum, path);
            return key;
        }

        Directory.CreateDirectory(Path.Combine(folder, simulated.Lab));
        using FileStream file = File.Create(path);
        if (format == StudyFormat.Text)
        {
            TextSpectrumWriter.Write(file, spectrum);
            return key;
        }

        SpectrumInfo info = spectrum.Info;
        var description = new MzMLDescription { Sample = simulated.Name, Instrument = info.Instrument, AcquiredAt = info.AcquiredAt };
        using var writer = new MzMLWriter(file, 1, description);
        writer.Write(spectrum);
        writer.Complete();
        return key;
    }

    private static void WriteFlex(Spectrum spectrum, string folder)
    {
        // A simulated calibration is a straight line in √(m/z), so its two ends give it back.
        TimeAxis clock = spectrum.TimeAxis!.Value;
        var calibration = new FlexCalibration(0, 0, 0);
        if (spectrum.Mz.Span is [double firstMz, .., double lastMz])
        {
            double nsPerRootMz = (spectrum.Length - 1) * clock.StepNs / (Math.Sqrt(lastMz) - Math.Sqrt(firstMz));
            calibration = new FlexCalibration(clock.FirstNs - (nsPerRootMz * Math.Sqrt(firstMz)), 1e12 / (nsPerRootMz * nsPerRootMz), 0);
        }

        Directory.CreateDirectory(folder);
        int[] counts = Array.ConvertAll(spectrum.Intensity.ToArray(), count => (int)count);
        File.WriteAllBytes(Path.Combine(folder, "fid"), BrukerWriter.Fid(counts));
        File.WriteAllBytes(Path.Combine(folder, "acqu"), BrukerWriter.Acqu(spectrum.Length, clock, calibration, spectrum.Info));
    }
}

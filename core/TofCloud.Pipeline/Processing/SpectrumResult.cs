using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Presets;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Processing;

/// <summary>All that is kept of one spectrum: a pure function of its points and the settings.</summary>
internal sealed class SpectrumResult(SpectrumHeader header)
{
    public SpectrumHeader Header => header;

    /// <summary>The peaks of a survey spectrum, in rising order.</summary>
    public Peak[] Peaks { get; private init; } = [];

    public double TotalIntensity { get; private init; } = double.NaN;

    /// <summary>Not null exactly when this is a processed survey spectrum.</summary>
    public SpectrumIons? Ions { get; private init; }

    /// <summary>Not null exactly when this is a processed MS/MS spectrum.</summary>
    public FragmentResult? Fragments { get; private init; }

    /// <summary>Null for a centroided list, an empty spectrum, or when it was not asked for.</summary>
    public Trace? Trace { get; private init; }

    /// <summary>The preset's vector. Empty without a preset, or when the trace was not asked for.</summary>
    public float[] PresetBins { get; private init; } = [];

    /// <summary>The stages that the settings ask for. Empty when the trace was not asked for.</summary>
    public StoredStage[] Stages { get; private init; } = [];

    public bool IsSurvey => Ions is not null;

    /// <summary>Never throws: one spectrum must not stop a batch.</summary>
    public static SpectrumResult Of(Spectrum spectrum, FragmentPrior prior, Settings settings)
    {
        var header = SpectrumHeader.Of(spectrum);
        try
        {
            return spectrum.Info.MsLevel > 1 ? OfFragments(spectrum, header, prior, settings) : OfSurvey(spectrum, header, settings);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return new SpectrumResult(header with
            {
                Failure = $"was read, but processing it failed ({error.GetType().Name}: {error.Message}). "
                    + "Please report this with the file.",
            });
        }
    }

    /// <param name="trace">What <see cref="WriteTraceTo"/> wrote, when it is wanted.</param>
    public static SpectrumResult ReadFrom(BinaryReader reader, BinaryReader? trace) => new(SpectrumHeader.ReadFrom(reader))
    {
        Peaks = reader.ReadArray<Peak>(),
        TotalIntensity = reader.ReadDouble(),
        Ions = reader.ReadOptional<SpectrumIons>(),
        Fragments = reader.ReadOptional<FragmentResult>(),
        Trace = trace?.ReadOptional<Trace>(),
        PresetBins = trace?.ReadArray<float>() ?? [],
        Stages = trace?.ReadList(StoredStage.ReadFrom) ?? [],
    };

    public void WriteTo(BinaryWriter writer)
    {
        Header.WriteTo(writer);
        writer.WriteArray<Peak>(Peaks);
        writer.Write(TotalIntensity);
        writer.WriteOptional(Ions);
        writer.WriteOptional(Fragments);
    }

    public void WriteTraceTo(BinaryWriter writer)
    {
        writer.WriteOptional(Trace);
        writer.WriteArray<float>(PresetBins);
        writer.WriteList(Stages, (stage, to) => stage.WriteTo(to));
    }

    private static SpectrumResult OfSurvey(Spectrum spectrum, SpectrumHeader header, Settings settings)
    {
        SpectrumStage[] wanted = [.. settings.Output.Stages.Where(Enum.IsDefined).Distinct()];
        (ProcessedSpectrum found, SpectrumStages? stages) = wanted.Length > 0
            ? SpectrumStages.Process(spectrum, settings.Signal)
            : (SpectrumProcessor.Process(spectrum, settings.Signal), null);
        SurveyIsotopes isotopes = SurveyIsotopes.Resolve(spectrum, found, settings);
        ProcessedSpectrum processed = isotopes.Spectrum;
        SpectrumIons ions = SpectrumIons.Find(spectrum, isotopes, settings);
        return new SpectrumResult(header with { Faults = processed.Faults, Notes = processed.Notes, Learned = processed.Learned })
        {
            Peaks = processed.Peaks,
            TotalIntensity = processed.TotalIntensity,
            Ions = ions,
            Trace = processed.Trace,
            Stages = stages is null ? [] : Array.ConvertAll(wanted, stage => StoredStage.Of(stage, stages[stage])),
            PresetBins = settings.Output.Preset == Preset.Driams ? DriamsVector.Of(spectrum) ?? [] : [],
        };
    }

    private static SpectrumResult OfFragments(Spectrum spectrum, SpectrumHeader header, FragmentPrior prior, Settings settings)
    {
        var fragments = FragmentResult.Of(spectrum, prior, settings);
        SpectrumFaults faults = fragments.Count == 0 ? SpectrumFaults.Empty : SpectrumFaults.None;
        return new SpectrumResult(header with { Faults = faults }) { Fragments = fragments };
    }
}

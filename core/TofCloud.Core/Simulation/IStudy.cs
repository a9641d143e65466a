using TofCloud.Core.Spectra;

namespace TofCloud.Core.Simulation;

/// <summary>A peak as it was drawn.</summary>
/// <param name="Ion">The ion's name, the same in every spectrum.</param>
/// <param name="Mz">The ion's true m/z.</param>
/// <param name="RawMz">Its apex under the file's calibration. In a split spectrum, that of the earlier and taller copy.</param>
/// <param name="TimeNs">The same on the file's clock.</param>
/// <param name="BoundPpm">The Cramér-Rao bound of its m/z in this spectrum, had the spectrum not been split.</param>
internal sealed record TruePeak(string Ion, double Mz, double RawMz, double TimeNs, double Height, double FwhmNs, double BoundPpm)
{
    public int Charge { get; init; } = 1;

    public int Multimer { get; init; } = 1;

    /// <summary>The m/z of the singly charged monomer, for a charge state or a multimer.</summary>
    public double? ParentMz { get; init; }
}

/// <param name="Name">Unique in its laboratory, and fit for a file name.</param>
/// <param name="Peaks">In rising order.</param>
/// <param name="OffsetNs">An ion arrives at OffsetNs + Scale × its ideal flight time.</param>
internal sealed record SimulatedSpectrum(
    string Lab, string Name, Spectrum Spectrum, TruePeak[] Peaks, double OffsetNs, double Scale, bool IsSplit);

/// <summary>Spectra with known truth. Each depends on the seed and its index alone, so any order or thread gives the same.</summary>
internal interface IStudy
{
    IReadOnlyList<string> Labs { get; }

    int Count { get; }

    SimulatedSpectrum Generate(int index);
}

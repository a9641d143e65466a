using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;
using TofCloud.Formats;
using TofCloud.Formats.Reading;

namespace TofCloud.Core.Tests.Peaks;

public class RealSpectraTests
{
    // The ions were labelled by a model from plots, under the files' own calibration.
    [RealDataFact]
    public void The_seven_proteins_and_their_states_are_found_and_the_ringing_is_not()
    {
        double[] proteins = [5734, 8563, 12_363, 16_956, 23_979, 44_569, 66_300];
        double[] states = [4276, 6179, 8476, 22_298, 33_199, 24_710, 33_885, 20_915, 25_505, 29_299, 37_837, 41_641, 46_204];

        ProcessedSpectrum result = Assert.Single(Process("broad/standard"));

        Assert.All(proteins.Concat(states), mz => Assert.Single(result.Peaks, peak => Math.Abs((peak.Mz / mz) - 1) < 0.002));
        Assert.Equal(SpectrumFaults.Ringing, result.Faults);
        Assert.DoesNotContain(result.Peaks, peak => peak.Mz is > 1400 and < 1600);
    }

    [RealDataFact]
    public void Each_charge_state_of_albumin_is_one_peak() => Assert.All(Process("broad/serum-pool"), result =>
        Assert.All(new[] { 66_412, 33_104, 22_058 },
            mz => Assert.Equal(1, Assert.Single(result.Peaks, peak => Math.Abs((peak.Mz / mz) - 1) < 0.008).Mz / mz, 0.002)));

    [RealDataTheory]
    [InlineData("serum")]
    [InlineData("bacteria/species2")]
    [InlineData("klebsiella")]
    [InlineData("formats/bruker")]
    public void Good_spectra_have_no_flag_and_no_note(string folder) => Assert.All(Process(folder), result =>
    {
        Assert.Equal(SpectrumFaults.None, result.Faults);
        Assert.Empty(result.Notes);
        Assert.InRange(result.Peaks.Length, 20, 300);
    });

    [RealDataFact]
    public void Clipped_matrix_peaks_are_flagged() =>
        Assert.Equal(SpectrumFaults.Saturated, Assert.Single(Process("formats/ciphergen/W924A.xml")).Faults);

    [RealDataFact]
    public void Lone_ions_of_a_reflector_are_not_peaks_and_isotopes_are()
    {
        ProcessedSpectrum result = Assert.Single(Process("formats/bruker/reflector-hpc"));

        Assert.All(new[] { 1296.7, 1297.7, 1298.7, 1299.7 }, mz => Assert.Single(result.Peaks, peak => Math.Abs(peak.Mz - mz) < 0.1));
        Assert.DoesNotContain(result.Peaks, peak => peak.Mz is > 3000 and < 3200);
    }

    [RealDataFact]
    public void A_raw_file_and_its_export_without_zeros_give_the_same_peaks()
    {
        Peak[] raw = Assert.Single(Process("formats/bruker/reflector-hpc")).Peaks;
        Peak[] exported = Assert.Single(Process("formats/bruker/expected/reflector-hpc.mzXML")).Peaks;

        Assert.Equal(1, (double)exported.Length / raw.Length, 0.05);
        Assert.All(
            raw.Where(peak => peak.Snr > 10), peak => Assert.Contains(exported, other => Math.Abs(other.Mz - peak.Mz) < 0.1 * peak.Fwhm));
    }

    // OpenMS gives a centroid, which lies some 10 ppm above the apex of these tailing peaks. They are about 110 ppm wide.
    [RealDataFact]
    public void The_strong_peaks_of_a_reflector_are_those_that_OpenMS_picks()
    {
        Peak[] found = Assert.Single(Process("msms/reflector.mzML")).Peaks;
        Peak[] picked = Assert.Single(Process("msms/reflector_picked.mzML")).Peaks;

        Assert.All(picked.OrderByDescending(peak => peak.Height).Take(30),
            peak => Assert.Single(found, other => Math.Abs((other.Mz / peak.Mz) - 1) < 40e-6));
        Assert.All(found.OrderByDescending(peak => peak.Height).Take(30),
            peak => Assert.Contains(picked, other => Math.Abs((other.Mz / peak.Mz) - 1) < 40e-6));
    }

    // Their peaks are two to five samples wide, and above m/z 1,600 they hold only noise.
    [RealDataFact]
    public void The_survey_scans_of_a_QTof_take_neither_width_nor_peaks_from_noise() =>
        Assert.All(Process("msms/ATEHLSTLSEK_profile.mzML"), result =>
    {
        Assert.InRange(result.Peaks.Count(peak => peak.Mz > 1600), 0, 25);
        Assert.True(result.Trace.FwhmAt(1800) > Math.Sqrt(1800 / 300.0) * 0.9 * result.Trace.FwhmAt(300));
        Assert.InRange(result.Trace.Intensity.Max(), 0, 1.1 * result.Peaks.Max(peak => peak.Height));
    });

    private static ProcessedSpectrum[] Process(string path)
    {
        ProcessedSpectrum[] results = [.. SpectrumFile.Read(RealData.PathOf(path)).OfType<ReadSpectrum>()
            .Where(read => read.Spectrum is { Length: > 100, Info.MsLevel: not > 1 }).Select(read => read.Spectrum.Process())];
        Assert.NotEmpty(results);
        return results;
    }
}

using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks;

/// <summary>A list of peaks that other software picked. They are taken as given, with an assumed width so that they still align.</summary>
internal static class CentroidedList
{
    // The resolving power of a linear instrument, and a high one for a reflector.
    private const double LowestResolvingPower = 600;
    private const double HighestResolvingPower = 20_000;
    private const double SigmaPerWidth = 0.1;

    public static ProcessedSpectrum Process(Spectrum spectrum, SignalSettings settings)
    {
        ReadOnlySpan<double> intensity = spectrum.Intensity.Span;
        double relativeWidth = 1 / (settings.ResolvingPower ?? GuessResolvingPower(spectrum.Mz.Span));
        List<Peak> peaks = [];
        double total = 0;
        for (int i = 0; i < intensity.Length; i++)
        {
            double mz = spectrum.Mz.IsEmpty ? double.NaN : spectrum.Mz.Span[i];
            if (intensity[i] > 0 && (double.IsNaN(mz) || settings.MassRange?.Contains(mz) != false))
            {
                double time = spectrum.TimeAxis?.NsAt(i) ?? double.NaN;
                float width = (float)(relativeWidth * (double.IsNaN(mz) ? Math.Abs(time) / 2 : mz)), height = (float)intensity[i];
                var peak = new Peak { Mz = mz, TimeNs = time, Fwhm = width, Sigma = (float)SigmaPerWidth * width };
                peaks.Add(peak with { Height = height, Area = height, Snr = float.NaN });
                total += intensity[i];
            }
        }

        string note = FormattableString.Invariant(
            $"The file holds picked peaks, which are taken as given with an assumed resolving power of {1 / relativeWidth:F0}.");
        SpectrumFaults faults = intensity.ContainsAnyExcept(0) ? SpectrumFaults.None : SpectrumFaults.Empty;
        return new ProcessedSpectrum([.. peaks], faults, [note], total, null);
    }

    // The closest neighbours that the picker told apart were about two widths from each other.
    private static double GuessResolvingPower(ReadOnlySpan<double> mz)
    {
        if (mz.Length < 2)
        {
            return LowestResolvingPower;
        }

        float[] gaps = new float[mz.Length - 1];
        for (int i = 0; i < gaps.Length; i++)
        {
            gaps[i] = (float)(1 - (mz[i] / mz[i + 1]));
        }

        return Math.Clamp(2 / Robust.Quantile(gaps, 0.05f), LowestResolvingPower, HighestResolvingPower);
    }
}

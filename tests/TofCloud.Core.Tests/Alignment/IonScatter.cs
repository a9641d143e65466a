using System.Globalization;
using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

/// <summary>
/// The scatter of known ions across replicates. For each ion every spectrum gives its nearest peak within 1,000 ppm, around the
/// median of those that lie so near the listed mass.
/// </summary>
/// <param name="Ppm">The median over the ions of their standard deviation.</param>
/// <param name="HeldOutPpm">The same when each peak is placed by an alignment that was made without it.</param>
/// <param name="Found">The share of pairs of an ion and a spectrum that have a peak.</param>
internal sealed record IonScatter(double Ppm, double HeldOutPpm, double Found)
{
    private const double Window = 1000e-6;

    public static IonScatter Of(AlignedDataset run, string ionsName, Func<PeakList, bool> isScored = null)
    {
        int[] spectra =
            [.. Enumerable.Range(0, run.Spectra.Count).Where(s => run.Peaks[s].Length > 0 && (isScored?.Invoke(run.Spectra[s]) ?? true))];
        (double Ion, (int Spectrum, int Peak)[] Hits)[] ions =
        [
            .. File.ReadLines(RealData.PathOf($"ions/{ionsName}.txt"))
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture))
                .Select(ion => (ion, Nearest(AlignedDataset.Median(Nearest(ion).Select(Aligned).DefaultIfEmpty(ion))))),
        ];
        return new IonScatter(Scatter(Aligned), Scatter(HeldOut), ions.Average(ion => (double)ion.Hits.Length / spectra.Length));

        (int Spectrum, int Peak)[] Nearest(double target) =>
        [
            .. spectra
                .Select(s => (s, Enumerable.Range(0, run.Peaks[s].Length).MinBy(i => Math.Abs(run.Peaks[s][i].MzOrNs - target))))
                .Where(hit => Math.Abs((Aligned(hit) / target) - 1) <= Window),
        ];

        double Aligned((int Spectrum, int Peak) hit) => run.Peaks[hit.Spectrum][hit.Peak].MzOrNs;

        double HeldOut((int Spectrum, int Peak) hit)
        {
            Peak[] peaks = run.Spectra[hit.Spectrum].Peaks;
            SpectrumAlignment without = run.Model.Align(
                run.Spectra[hit.Spectrum] with { Peaks = [.. peaks[..hit.Peak], .. peaks[(hit.Peak + 1)..]] });
            return without.ToAligned(run.Alignments[hit.Spectrum].Refitted(peaks, hit.Peak).Mz);
        }

        double Scatter(Func<(int, int), double> place) => AlignedDataset.Median(
            ions.Select(ion =>
                ion.Hits.Length > 2 ? 1e6 * AlignedDataset.Deviation([.. ion.Hits.Select(place)]) / ion.Ion : double.PositiveInfinity));
    }
}

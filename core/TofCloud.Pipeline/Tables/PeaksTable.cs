using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per peak of a survey spectrum. It is the longest table, so its buffers are reused from chunk to chunk.</summary>
internal sealed class PeaksTable(RunModel model, int capacity)
{
    private readonly string?[] path = new string?[capacity];
    private readonly string?[] lab = new string?[capacity];
    private readonly double[] mzRaw = new double[capacity];
    private readonly double[] mz = new double[capacity];
    private readonly float[] mzSigma = new float[capacity];
    private readonly double[] timeNs = new double[capacity];
    private readonly float[] height = new float[capacity];
    private readonly float[] area = new float[capacity];
    private readonly float[] fwhm = new float[capacity];
    private readonly float[] snr = new float[capacity];
    private readonly string?[] feature = new string?[capacity];
    private readonly int[] charge = new int[capacity];
    private readonly int[] multimer = new int[capacity];
    private readonly double[] parentMz = new double[capacity];
    private readonly string?[] annotation = new string?[capacity];

    private int Capacity => capacity;

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        var table = new PeaksTable(model, 0);
        IReadOnlyList<Column> ColumnsOf(PeakRows[] spectra)
        {
            int rows = spectra.Sum(spectrum => spectrum.Raw.Length);
            table = rows > table.Capacity ? new PeaksTable(model, rows + (rows / 4)) : table;
            return table.Fill(spectra);
        }

        IAsyncEnumerable<PeakRows[]> chunks = context.ChunksAsync<PeakRows>(ScratchNames.PeakRows, cancellation);
        await ResultTable.WriteAsync(context, "peaks", chunks.Select(ColumnsOf), cancellation);
    }

    private Column[] Fill(PeakRows[] spectra)
    {
        var ions = new PeakIon[spectra.Select(spectrum => spectrum.Raw.Length).DefaultIfEmpty().Max()];
        int rows = 0;
        foreach (PeakRows spectrum in spectra)
        {
            PeakIons.Describe(spectrum, model, ions.AsSpan(0, spectrum.Raw.Length));
            for (int peak = 0; peak < spectrum.Raw.Length; peak++)
            {
                Set(rows++, spectrum, peak, ions[peak]);
            }
        }

        return
        [
            Column.Text("path", path.AsMemory(0, rows)),
            Column.Text("lab", lab.AsMemory(0, rows)),
            Column.Real("mz_raw", mzRaw.AsMemory(0, rows)),
            Column.Real("mz", mz.AsMemory(0, rows)),
            Column.Real("mz_sigma", mzSigma.AsMemory(0, rows)),
            Column.Real("time_ns", timeNs.AsMemory(0, rows)),
            Column.Real("height", height.AsMemory(0, rows)),
            Column.Real("area", area.AsMemory(0, rows)),
            Column.Real("fwhm", fwhm.AsMemory(0, rows)),
            Column.Real("snr", snr.AsMemory(0, rows)),
            Column.Text("feature", feature.AsMemory(0, rows)),
            Column.Whole("charge", charge.AsMemory(0, rows)),
            Column.Whole("multimer", multimer.AsMemory(0, rows)),
            Column.Real("parent_mz", parentMz.AsMemory(0, rows)),
            Column.Text("annotation", annotation.AsMemory(0, rows)),
        ];
    }

    private void Set(int row, PeakRows spectrum, int peak, in PeakIon ion)
    {
        ref readonly Peak raw = ref spectrum.Raw[peak];

        // A flight time is never shown as a mass.
        AlignedPeak aligned = model.HasMasses ? spectrum.Aligned[peak] : new AlignedPeak(double.NaN, float.NaN, float.NaN, float.NaN);
        path[row] = spectrum.Path;
        lab[row] = spectrum.Lab;
        mzRaw[row] = raw.Mz;
        mz[row] = aligned.MzOrNs;
        mzSigma[row] = aligned.Sigma;
        timeNs[row] = raw.TimeNs;
        height[row] = raw.Height;
        area[row] = raw.Area;
        fwhm[row] = float.IsNaN(raw.Fwhm) ? float.NaN : aligned.Fwhm;
        snr[row] = raw.Snr;
        feature[row] = spectrum.Features[peak] is >= 0 and int index ? model.FeatureNames[index] : null;
        charge[row] = ion.Charge;
        multimer[row] = ion.Multimer;
        parentMz[row] = model.HasMasses ? ion.ParentMz : double.NaN;
        annotation[row] = ion.Annotation;
    }
}

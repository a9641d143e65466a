using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Tracy2008;

/// <summary>Spectra that lie within one histogram bin of each other, which is what section 2.2 of Tracy et al. (2008) can align.</summary>
internal sealed class DataSet(List<Member> members)
{
    /// <summary>As many as the authors found sufficient.</summary>
    private const int EnoughLandmarks = 8;

    public List<Member> Members { get; } = members;

    /// <summary>Steps 2 to 4. Updates the members' corrections, and returns the master list of isolated peaks.</summary>
    public LandmarkGroup Align()
    {
        LandmarkGroup master = IsolatedMasterList();
        Members.ForEach(member => member.Correction = LinearAlignment.Shifted(member.Peaks, master, member.Correction));
        master = IsolatedMasterList();
        var dispersions = new List<double>();
        foreach (Member member in Members)
        {
            if (LinearAlignment.Fitted(member.Peaks, master, member.Correction) is var (matches, fit))
            {
                member.Correction = new Correction(matches.Centre, matches.HalfSpan, fit.Shift);
                dispersions.Add(fit.Dispersion);
            }
        }

        double typical = dispersions.Count > 0 ? Robust.Median(dispersions.ToArray()) : 1;
        return master with { Instabilities = Array.ConvertAll(master.Instabilities, instability => instability * typical) };
    }

    /// <summary>Step 5: all peaks that a share of the spectra have, in bins one peak wide.</summary>
    public LandmarkGroup FinalMasterList(double share) => ToGroup(Rebinning.MasterList(Pooled(), windowInWidths: 1, share * Members.Count));

    /// <summary>
    /// The paper's bin is the largest shift that is expected. Where peaks are too dense for it, smaller shifts are assumed.
    /// </summary>
    private LandmarkGroup IsolatedMasterList()
    {
        List<PooledPeak> pooled = Pooled(), best = [];
        for (double bin = Rebinning.HistogramBinWidths; bin > 1 && best.Count < EnoughLandmarks; bin /= 2)
        {
            List<PooledPeak> master = Rebinning.MasterList(
                Rebinning.Isolated(pooled, Members.Count, bin), LinearAlignment.WindowInWidths, Rebinning.CommonShare * Members.Count);
            best = master.Count > best.Count ? master : best;
        }

        return ToGroup(best);
    }

    private List<PooledPeak> Pooled() =>
    [
        .. Members
            .SelectMany((member, spectrum) => member.Peaks.Flights.Select((place, i) => new PooledPeak(
                member.Correction.Apply(place),
                member.Correction.ScaleAt(place) * member.Peaks.Widths[i],
                member.Peaks.Heights[i],
                spectrum)))
            .OrderBy(peak => peak.Flight),
    ];

    private LandmarkGroup ToGroup(List<PooledPeak> master) => LandmarkGroup.Unweighted(
        Members.Count,
        [.. master.Select(peak => peak.Flight)],
        [.. master.Select(peak => peak.Width)],
        [.. master.Select(peak => peak.Height)],
        [.. master.Select(_ => Rebinning.CommonShare)]) with
    { TypicalInstability = 1 };
}

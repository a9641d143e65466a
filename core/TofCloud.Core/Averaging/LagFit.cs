namespace TofCloud.Core.Averaging;

/// <summary>One trace's lag, from its correlograms.</summary>
/// <param name="Correlation">The median coefficient over the pivots that were matched.</param>
internal sealed record LagFit(Lag Lag, int Pivots, double Correlation)
{
    /// <summary>A window that correlates less holds noise or another peak.</summary>
    private const double LeastCorrelation = 0.6;

    /// <summary>With fewer pivots, a line would follow their errors.</summary>
    private const int FewestPivotsForSlope = 5;

    /// <summary>Bounds the search for lines to the square of twice this number.</summary>
    private const int MostSteps = 60;

    /// <summary>The scatter of a lag in peak widths: that of a perfect match, and its growth with noise over signal.</summary>
    private const double ShapeErrorWidths = 0.03, NoiseErrorWidths = 0.15;

    /// <returns>Null when the trace does not share most of the pivots.</returns>
    public static LagFit? Of(Correlogram[] correlograms, bool mayHaveSlope)
    {
        Lag rough = Vote(correlograms, mayHaveSlope && correlograms.Length >= FewestPivotsForSlope);
        PivotMatch[] matches = [.. correlograms
            .Select(correlogram => correlogram.MaximumNear(rough.At(correlogram.Pivot.Sample)))
            .OfType<PivotMatch>()
            .Where(match => match.Correlation >= LeastCorrelation)];
        return 2 * matches.Length > correlograms.Length
            ? new LagFit(
                Fit(matches, mayHaveSlope),
                matches.Length,
                matches.Select(match => match.Correlation).Order().ElementAt(matches.Length / 2))
            : null;
    }

    /// <summary>The lag that the most pivots agree on. One pivot alone could lock on to a neighbouring peak.</summary>
    private static Lag Vote(Correlogram[] correlograms, bool withSlope)
    {
        Pivot first = correlograms[0].Pivot, last = correlograms[^1].Pivot;
        (Lag Lag, double Votes) best = (default, 0);
        foreach (double early in LagsAt(first))
        {
            foreach (double late in withSlope ? LagsAt(last) : [early])
            {
                double slope = withSlope ? (late - early) / Math.Max(1, last.Sample - first.Sample) : 0;
                var lag = new Lag(early - (slope * first.Sample), slope);
                double votes = 0;
                foreach (Correlogram correlogram in correlograms)
                {
                    votes += correlogram.VoteFor(lag.At(correlogram.Pivot.Sample));
                }

                best = votes > best.Votes ? (lag, votes) : best;
            }
        }

        return best.Lag;
    }

    private static IEnumerable<double> LagsAt(Pivot pivot)
    {
        double step = Math.Max(Math.Max(0.5, pivot.Fwhm / 4), (double)pivot.Reach / MostSteps);
        int steps = (int)(pivot.Reach / step);
        return Enumerable.Range(-steps, (2 * steps) + 1).Select(i => i * step);
    }

    /// <summary>Weighted least squares. The slope is kept when it is twice its standard error.</summary>
    private static Lag Fit(PivotMatch[] matches, bool mayHaveSlope)
    {
        double Sum(Func<PivotMatch, double> term) => matches.Sum(match => term(match) / VarianceOf(match));

        double weights = Sum(_ => 1), middle = Sum(match => match.Pivot.Sample) / weights, mean = Sum(match => match.Lag) / weights;
        double spread = Sum(match => Math.Pow(match.Pivot.Sample - middle, 2));
        if (!mayHaveSlope || matches.Length < FewestPivotsForSlope || spread == 0)
        {
            return new Lag(mean, 0);
        }

        double slope = Sum(match => (match.Pivot.Sample - middle) * match.Lag) / spread;
        var line = new Lag(mean - (slope * middle), slope);
        double scatter = Sum(match => Math.Pow(match.Lag - line.At(match.Pivot.Sample), 2)) / (matches.Length - 2);
        return slope * slope * spread > 4 * scatter ? line : new Lag(mean, 0);
    }

    private static double VarianceOf(PivotMatch match)
    {
        double noiseOverSignal = Math.Max(0, (1 / (match.Correlation * match.Correlation)) - 1);
        double squaredWidths = (ShapeErrorWidths * ShapeErrorWidths) + (NoiseErrorWidths * NoiseErrorWidths * noiseOverSignal);
        return match.Pivot.Fwhm * match.Pivot.Fwhm * squaredWidths;
    }
}

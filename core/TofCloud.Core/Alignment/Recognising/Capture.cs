using TofCloud.Core.Alignment.Axes;

namespace TofCloud.Core.Alignment.Recognising;

/// <summary>An offset and scale that lay one signature on another, and how far that is beyond chance.</summary>
/// <param name="Evidence">The natural log of the odds against a coincidence, after paying for the size of the correction.</param>
/// <param name="Share">The matched part of the shorter signature, where both have peaks.</param>
internal readonly record struct Capture(double Offset, double Scale, double Evidence, double Share)
{
    /// <summary>Odds of 3,000 to 1.</summary>
    public const double MinEvidence = 8;

    /// <summary>The largest scale error that <see cref="Near"/> tries.</summary>
    public const double NearShift = 0.01;

    /// <summary>How many of the strongest peaks may anchor a trial line, in a quick, a middling and a thorough search.</summary>
    private const int FewAnchors = 6, SomeAnchors = 12, ManyAnchors = 22;
    private const double NearWidths = 3;

    /// <summary>A real match makes peaks of about the same width coincide.</summary>
    private const double MaxWidthRatio = 5;

    public static Capture None => new(0, 1, double.NegativeInfinity, 0);

    public Correction Correction => Correction.Line(Offset, Scale);

    /// <summary>Searches within a few peak widths of no correction.</summary>
    public static Capture Near(Signature source, Signature target) => Search(source, target, FewAnchors, Signature.Size, NearWidths, 0);

    /// <summary>Like <see cref="Wide"/> and far faster, but it needs the very strongest peaks to be the same.</summary>
    public static Capture Glance(Signature source, Signature target, double maxShift) =>
        Search(source, target, FewAnchors, SomeAnchors, 0, maxShift);

    /// <summary>Searches shifts and scale errors up to a share of the flight time.</summary>
    public static Capture Wide(Signature source, Signature target, double maxShift) =>
        Search(source, target, ManyAnchors, Signature.Size, 0, maxShift);

    /// <summary>Searches every offset and scale, for axes that have nothing in common.</summary>
    public static Capture Free(Signature source, Signature target, bool isThorough) =>
        Search(source, target, isThorough ? ManyAnchors : SomeAnchors, isThorough ? ManyAnchors : SomeAnchors, 0, double.PositiveInfinity);

    /// <summary>
    /// Tries the line through every two pairs of a strong peak and a possible partner (Fischler and Bolles 1981, but exhaustively).
    /// </summary>
    private static Capture Search(
        Signature source, Signature target, int sourceAnchors, int targetAnchors, double maxWidths, double maxShift)
    {
        if (source.Count < Signature.MinSize || target.Count < Signature.MinSize)
        {
            return None;
        }

        double[] from = source.Flights, to = target.Flights;
        double middle = Math.Abs(to[to.Length / 2]);
        Span<(byte From, byte To)> pairs = stackalloc (byte, byte)[ManyAnchors * Signature.Size];
        int count = 0;
        for (byte i = 0; i < from.Length; i++)
        {
            // An offset is as large at low mass as in the middle.
            double reach = maxShift * Math.Max(Math.Abs(from[i]), middle);
            for (byte j = 0; source.Ranks[i] < sourceAnchors && j < to.Length; j++)
            {
                if (target.Ranks[j] < targetAnchors && Math.Abs(to[j] - from[i]) <= reach + (maxWidths * target.Widths[j]))
                {
                    pairs[count++] = (i, j);
                }
            }
        }

        var judge = new CaptureJudge(source, target, isFree: double.IsInfinity(maxShift));
        double maxScaleError = maxShift > 0 ? maxShift : NearShift;
        Capture best = None;
        for (int a = 0; a < count; a++)
        {
            (int i, int j) = pairs[a];
            for (int b = count - 1; b > a && pairs[b].From > i; b--)
            {
                double run = from[pairs[b].From] - from[i], rise = to[pairs[b].To] - to[j];
                if (rise <= 0 || Math.Abs(rise - run) > maxScaleError * run)
                {
                    continue;
                }

                double scale = rise / run, widthRatio = scale * source.Widths[i] / target.Widths[j];
                if (!double.IsInfinity(maxShift) || widthRatio is > 1 / MaxWidthRatio and < MaxWidthRatio)
                {
                    Capture trial = judge.Weigh(to[j] - (scale * from[i]), scale, best.Evidence);
                    best = trial.Evidence > best.Evidence ? trial : best;
                }
            }
        }

        return best.Evidence > 0 ? judge.Polish(best) : best;
    }
}

using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>Something that an overload left in a stretch of samples, and what was done about it.</summary>
/// <param name="What">The start of a sentence for the user.</param>
/// <param name="Remedy">Its end, after the place.</param>
internal readonly record struct OverloadFinding(SpectrumFaults Fault, Stretch Samples, string What, string Remedy);

/// <summary>Corrects what can be modelled of an overload, and masks the rest (Malyarenko et al. 2004).</summary>
internal static class Overload
{
    // A chirp is subtracted when it leaves less than this share of its amplitude.
    private const double LargestMisfit = 0.06;

    // Ringing that cannot be modelled is masked until it has fallen to this share.
    private const double MaskedShare = 0.02;
    private const int StepEdgeSamples = 2;

    /// <summary>Changes the samples of the record, and lists its clipped and masked stretches there.</summary>
    public static List<OverloadFinding> Correct(Record record, double? fullScale)
    {
        List<OverloadFinding> findings = [];
        Series samples = record.Samples;
        record.Clipped.AddRange(Clipping.Find(record, fullScale));
        for (int i = 0; i < record.Clipped.Count; i++)
        {
            Stretch clipped = record.Clipped[i];
            var after = new Stretch(clipped.End, i + 1 < record.Clipped.Count ? record.Clipped[i + 1].Start : samples.Length);
            const string Fitted = "; peaks there are fitted to their flanks, and their heights are estimates.";
            findings.Add(new OverloadFinding(SpectrumFaults.Saturated, clipped, "The converter clipped", Fitted));
            if (Swings.Find(record, after) is { } turns)
            {
                findings.Add(RemoveRinging(record, after, turns));
            }

            if (OverloadStep.Remove(samples, after) is { } edge)
            {
                record.Mask(new Stretch(edge, edge).Widen(StepEdgeSamples, samples.Length));
                const string Raised = "The background stayed raised after an overload", Subtracted = ", and the step was subtracted.";
                findings.Add(new OverloadFinding(SpectrumFaults.Saturated, after with { End = edge }, Raised, Subtracted));
            }
        }

        foreach (Stretch burst in RingingBurst.Find(record))
        {
            findings.Add(Mask(record, burst));
        }

        samples.HoldEnds();
        return findings;
    }

    /// <summary>The peaks that a detector flattened softly. How much they lost is unknown, so they are only reported.</summary>
    public static IEnumerable<OverloadFinding> Flattened(Record record, WidthCurve widths, Func<int, float> noiseAt) =>
        SoftClipping.Find(record, widths, noiseAt).Select(top => new OverloadFinding(
            SpectrumFaults.Saturated, top, "The detector flattened a peak", "; heights there are too low, and widths too large."));

    private static OverloadFinding RemoveRinging(Record record, Stretch after, List<int> turns)
    {
        Chirp guess = Chirp.Guess(record.Samples, turns);
        (Chirp chirp, double misfit, double noise) = guess.Refine(record.Samples, turns[^1], after.End);

        // The model runs back to the overload, so it must not grow out of bounds on the way.
        bool isBounded = chirp.Decay > 0 && chirp.Amplitude * Math.Exp(chirp.Decay * (chirp.Origin - after.Start)) < 2;
        if (!(misfit < LargestMisfit * chirp.Amplitude && isBounded))
        {
            int limit = Math.Min(after.End, turns[^1] + (record.Samples.Length / 8));
            return Mask(record, after with { End = Math.Max(turns[^1], guess.FadesAt(MaskedShare * guess.Amplitude, limit)) });
        }

        Stretch rang = after with { End = chirp.FadesAt(0.05 * noise, after.End) };
        for (int i = rang.Start; i < rang.End; i++)
        {
            record.Samples[i] -= (float)chirp.At(i);
        }

        return new OverloadFinding(SpectrumFaults.Ringing, rang, "The detector rang", ", and a fitted chirp was subtracted.");
    }

    private static OverloadFinding Mask(Record record, Stretch stretch)
    {
        record.Mask(stretch);
        return new OverloadFinding(SpectrumFaults.Ringing, stretch, "The detector rang", ", so no peak is reported there.");
    }
}

using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>The peak-free blocks of a trace, pooled into a few dozen pieces for the baseline models to be fitted to.</summary>
internal sealed class BaselinePieces
{
    private const int MostPieces = FloorRegression.Length;
    private const int Groups = MostPieces / Series.Lanes;

    private readonly int blocksPerPiece;
    private readonly float[] samplesPerBlock = new float[MostPieces];

    // The first block of every piece, then the second of every piece, so that a vector follows eight pieces at once.
    private readonly Series means;
    private readonly Series moments;
    private readonly Series shares;

    public BaselinePieces(BaselineBlocks blocks, ScratchBuffers scratch)
    {
        blocksPerPiece = (blocks.Count + MostPieces - 1) / MostPieces;
        Count = (blocks.Count + blocksPerPiece - 1) / blocksPerPiece;
        Samples = (float)blocks.CentreOf(blocks.Count);
        (means, moments, shares) = (Zeros(), Zeros(), Zeros());
        Span<float> ownShares = blocks.Shares.Values, ownMeans = blocks.Means.Values, ownMoments = blocks.Moments.Values;
        Span<float> noise = blocks.Noise.Values, allMeans = means.Values, allMoments = moments.Values, allShares = shares.Values;
        double start = 0;
        for (int piece = 0; piece < Count; piece++)
        {
            int first = piece * blocksPerPiece, count = Math.Min(blocksPerPiece, blocks.Count - first);
            double pieceStart = start, total = 0, level = 0, time = 0, information = 0;
            for (int block = first; block < first + count; block++)
            {
                double share = ownShares[block], samples = blocks.SamplesIn(block);
                total += share;
                level += share * ownMeans[block];
                time += share * (start + (samples / 2) - 0.5);
                information += ownShares[block] / (noise[block] * noise[block]);
                start += samples;
            }

            float perShare = (float)(1 / total);
            for (int block = first, at = piece; block < first + count; block++, at += MostPieces)
            {
                (allMeans[at], allMoments[at], allShares[at]) = (ownMeans[block], ownMoments[block], ownShares[block] * perShare);
            }

            float duration = (float)((start - pieceStart) / Samples);
            TimeVariances[piece] = duration * duration / 12;

            // Blocks change their length too slowly for it to matter within a piece.
            samplesPerBlock[piece] = (float)blocks.SamplesIn(first + (count / 2));
            Times[piece] = (float)(time / total / Samples);
            Levels[piece] = (float)(level / total);
            Precisions[piece] = (float)Math.Sqrt(information);
        }

        Series Zeros()
        {
            Series series = scratch.Rent(blocksPerPiece * MostPieces);
            series.Values.Clear();
            return series;
        }
    }

    public int Count { get; }

    /// <summary>The length of the record.</summary>
    public float Samples { get; }

    /// <summary>As shares of the record.</summary>
    public float[] Times { get; } = new float[MostPieces];

    /// <summary>The variance of the times within each piece.</summary>
    public float[] TimeVariances { get; } = new float[MostPieces];

    public float[] Levels { get; } = new float[MostPieces];

    /// <summary>The inverse standard deviation of each level.</summary>
    public float[] Precisions { get; } = new float[MostPieces];

    /// <summary>The level in each piece of the trace after a leaky integrator of unit gain that starts empty.</summary>
    public void Integrate(double ratePerSample, float[] pooled)
    {
        // Each piece starts empty. The integrator is linear, so what the earlier ones leave is added afterwards.
        Span<Vector256<float>> blockMeans = means.Vectors, blockMoments = moments.Vectors, weights = shares.Vectors;
        Span<Vector256<float>> lengths = MemoryMarshal.Cast<float, Vector256<float>>(samplesPerBlock.AsSpan());
        float inherited = 0;
        for (int group = 0; group < Groups; group++)
        {
            Vector256<float> rate = lengths[group] * (float)ratePerSample;
            Vector256<float> halfKept = Arithmetic.HalfToThePower(rate * (0.5f / Arithmetic.Ln2));
            Vector256<float> kept = halfKept * halfKept;
            Vector256<float> held = default, own = default, left = Vector256<float>.One, leftInLevel = default;
            for (int at = group; at < blockMeans.Length; at += Groups)
            {
                // Ions that came late in the block have had less time to leak away.
                Vector256<float> mean = blockMeans[at];
                own += weights[at] * (mean + ((held - mean) * halfKept));
                leftInLevel += weights[at] * left * halfKept;
                held = (held * kept) + ((mean + (rate * blockMoments[at])) * (Vector256<float>.One - kept));
                left *= kept;
            }

            for (int lane = 0; lane < Series.Lanes; lane++)
            {
                pooled[(group * Series.Lanes) + lane] = own[lane] + (inherited * leftInLevel[lane]);
                inherited = held[lane] + (inherited * left[lane]);
            }
        }
    }
}

using TofCloud.Pipeline.Measuring;

namespace TofCloud.Pipeline.Report.Sampling;

/// <param name="Lab">Its laboratory's place in the summary's list.</param>
/// <param name="Position">Its place in the tables.</param>
internal sealed record SampledRow(SpectrumRow Row, int Lab, int Position);

/// <summary>A bounded, deterministic sample of rows as they stream by, in which the laboratories take turns.</summary>
/// <param name="labSizes">How many spectra each laboratory has.</param>
internal sealed class FairSample(int size, IReadOnlyList<int> labSizes)
{
    private const double GoldenSection = 0.6180339887498949;

    private readonly int[] seen = new int[labSizes.Count];

    // The row whose turn comes last is at the head, ready to be dropped.
    private readonly PriorityQueue<SampledRow, double> kept = new();

    public int Offered { get; private set; }

    public void Offer(SampledRow row)
    {
        // Golden-section steps cover a laboratory evenly, and the laboratories too when not each can have a turn.
        double turn = (seen[row.Lab]++ * GoldenSection % 1 * labSizes[row.Lab]) + (row.Lab * GoldenSection % 1 / 4);
        Offered++;
        kept.Enqueue(row, -turn);
        if (kept.Count > size)
        {
            kept.Dequeue();
        }
    }

    /// <summary>In the order of their turns, so that the first few are a fair sample too.</summary>
    public SampledRow[] ToArray() =>
        [.. kept.UnorderedItems.OrderByDescending(it => it.Priority).ThenBy(it => it.Element.Position).Select(it => it.Element)];
}

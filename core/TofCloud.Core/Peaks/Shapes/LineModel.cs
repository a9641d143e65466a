using System.Runtime.CompilerServices;
using TofCloud.Core.Peaks.Grids;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>What one ion looks like anywhere in a resampled trace: its shape, and its delayed copy if the spectrum is split.</summary>
internal sealed record LineModel(ShapeLaw Shape, Split Split, BinGrid Bins)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Echo EchoAt(double point) => Split.At(Bins, point);
}

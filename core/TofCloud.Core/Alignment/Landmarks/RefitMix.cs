using System.Numerics;
using TofCloud.Core.Alignment.Axes;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>How the refits of one landmark's peaks are mixed with their first fit. Lengths are in widths of the landmark.</summary>
/// <remarks>Published models hold its six numbers in this order, once for each of the <see cref="Folds"/>.</remarks>
/// <param name="Weights">None is negative, and what they leave of 1 belongs to the first fit.</param>
/// <param name="Mean">The mean move of the group's peaks. Taking it away leaves the landmark's mass to the first fit.</param>
/// <param name="Farthest">
/// The largest move that is made. A peak that asks for more has neighbours that the weights were not learned on.
/// </param>
internal readonly record struct RefitMix(Vector4 Weights, float Mean, float Farthest)
{
    public float MoveOf(Vector4 refits) => Math.Clamp(Vector4.Dot(Weights, refits) - Mean, -Farthest, Farthest);
}

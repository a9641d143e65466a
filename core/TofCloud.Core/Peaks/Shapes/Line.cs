namespace TofCloud.Core.Peaks.Shapes;

/// <summary>A peak while it is being fitted, in the points and the scaled intensity of the series that it lies in.</summary>
internal struct Line(double point, float height, float width)
{
    /// <summary>The point from which <see cref="Shift"/> counts. A float alone is too coarse for a long record.</summary>
    public readonly int Origin = (int)Math.Round(point);

    public float Shift = (float)(point - Math.Round(point));
    public float Height = height;
    public float Width = width;

    /// <summary>The variance of the place, if the weights of the fit were inverse standard deviations of white noise.</summary>
    public float ApexVariance = float.NaN;

    /// <summary>Whether the last fit converged, and nothing near the line has changed since.</summary>
    public bool IsSettled;

    /// <summary>Whether it is a crest on a stretch that stands clear of the baseline.</summary>
    public bool IsOnPedestal;

    /// <summary>The length of its clipped top, if it has one.</summary>
    public float HiddenPoints;

    public readonly double Point => Origin + (double)Shift;

    public readonly float DistanceTo(in Line other) => other.Origin - Origin + (other.Shift - Shift);
}

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>A clear peak from which width and shape are learned, in samples of the raw record.</summary>
internal readonly record struct Anchor(float Sample, float Width, float Height, float Snr);

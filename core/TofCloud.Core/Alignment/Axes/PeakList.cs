using TofCloud.Core.Spectra;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>The peaks of one spectrum, in rising order, and where they were measured.</summary>
internal sealed record PeakList(string Lab, Peak[] Peaks);

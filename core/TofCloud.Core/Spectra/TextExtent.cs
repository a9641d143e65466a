namespace TofCloud.Core.Spectra;

/// <summary>How far a text file reaches. Beside its companions, that tells whether it is cut off.</summary>
/// <param name="FirstMzOrTime">The axis in its first row, in the file's own unit.</param>
/// <param name="LastMzOrTime">The same in its last row, which is lower if the rows fall.</param>
/// <param name="IsDense">It has a row for most samples, so it ends where the record ends and not at its last peak.</param>
/// <param name="EndsInMidLine">Its last row has no line end.</param>
internal readonly record struct TextExtent(double FirstMzOrTime, double LastMzOrTime, bool IsDense, bool EndsInMidLine);

namespace TofCloud.Pipeline.Runs;

/// <summary>How far a step of a run has come. It is reported from several threads.</summary>
/// <param name="Step">The step's name, such as <c>process</c> or <c>align</c>. A later release may have other steps.</param>
/// <param name="Done">Its finished pieces.</param>
/// <param name="Total">All its pieces, which may be none.</param>
public sealed record RunProgress(string Step, int Done, int Total);

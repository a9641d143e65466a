using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Runs;

/// <summary>The landmarks of a polarity or mode other than the dataset's main one.</summary>
internal sealed record ModeLandmarks(IonMode Mode, AlignmentModel Alignment);

/// <summary>The polarities and modes of a dataset. Each is aligned on its own, and has columns of its own.</summary>
/// <param name="Main">The commonest, to which the model's alignment and calibration belong.</param>
/// <param name="Stated">The respects in which some file said what it is. Text, for one, does not.</param>
internal sealed record DatasetModes(IonMode Main, IonMode Stated, ModeLandmarks[] Others)
{
    /// <summary>A model that was stored without its modes takes every spectrum as its own.</summary>
    public static DatasetModes Unknown { get; } = new(default, default, []);

    /// <summary>A spectrum goes with a dataset of one mode, unless both say what they are and differ.</summary>
    public IonMode For(IonMode mode, IonMode stated) => Others.Length == 0 && ((mode ^ Main) & Stated & stated) == 0 ? Main : mode;

    public IonMode[] All() => [Main, .. Others.Select(other => other.Mode)];
}

using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Features;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Takes each spectrum to the landmarks and the columns of its own polarity and mode.</summary>
internal static class ModeAlignment
{
    public static IonMode ModeOf(this RunModel model, CatalogEntry entry) => model.KnownModes.For(entry.Mode, entry.StatedMode);

    public static bool IsInMainMode(this RunModel model, CatalogEntry entry) => model.ModeOf(entry) == model.KnownModes.Main;

    public static int[] Assign(this RunModel model, CatalogEntry entry, ReadOnlySpan<AlignedPeak> peaks) =>
        model.ColumnsFor(entry).Assign(peaks);

    public static ModeColumns ColumnsFor(this RunModel model, CatalogEntry entry) =>
        model.Features.Of(model.ModeOf(entry), model.KnownModes.Main);

    public static SpectrumAlignment Align(this RunModel model, CatalogEntry entry, Peak[] peaks)
    {
        var list = new PeakList(entry.Lab, peaks);
        AlignmentModel main = model.Alignment;
        if (model.IsInMainMode(entry))
        {
            return main.Align(list);
        }

        // Kinds and groups are numbered through all modes.
        int before = main.Groups.Length;
        foreach ((IonMode mode, AlignmentModel landmarks) in model.KnownModes.Others)
        {
            if (mode == entry.Mode)
            {
                SpectrumAlignment own = landmarks.Align(list);
                int After(int number) => number < 0 ? number : before + number;
                return own with { Kind = After(own.Kind), Group = After(own.Group), WantsLandmarks = false };
            }

            before += landmarks.Groups.Length;
        }

        var none = new AlignmentModel { IsMassAxis = main.IsMassAxis, GridStep = main.GridStep, Settings = main.Settings, Groups = [] };
        return none.Align(list) with
        {
            Note = $"It is {entry.Mode.NameAmong([model.KnownModes.Main])}, unlike the spectra that gave the landmarks, so it was not "
                + "aligned and has no values in the matrix. Run it with spectra of its own polarity and mode.",
            WantsLandmarks = false,
        };
    }
}

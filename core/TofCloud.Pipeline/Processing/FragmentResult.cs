using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Finding;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Processing;

/// <summary>The monoisotopic peaks of one MS/MS spectrum.</summary>
internal sealed record FragmentResult(Fragment[] Peaks) : IStorable<FragmentResult>
{
    public int Count => Peaks.Length;

    public static FragmentResult Of(Spectrum spectrum, FragmentPrior prior, Settings settings) =>
        new(FragmentProcessor.Process(spectrum, prior.Width, settings.Fragments));

    public static FragmentResult ReadFrom(BinaryReader reader) => new(reader.ReadArray<Fragment>());

    public void WriteTo(BinaryWriter writer) => writer.WriteArray<Fragment>(Peaks);
}

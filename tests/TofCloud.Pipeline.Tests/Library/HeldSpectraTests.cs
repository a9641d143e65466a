using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Simulation;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Tests.Library;

public sealed class HeldSpectraTests
{
    [Fact]
    public async Task A_spectrum_that_a_program_holds_is_not_overwritten_by_the_next_that_is_read()
    {
        using var folder = new TempFolder();
        string lab = StudyWriter.Write(new SixLabStudy(2), folder.PathOf("raw"))[0];
        string[] fids = Directory.GetFiles(lab, "fid", SearchOption.AllDirectories);
        static Spectrum Read(string fid) => SpectrumFile.Read(fid).OfType<ReadSpectrum>().Single().Spectrum;
        Spectrum held = Read(fids[0]);
        double[] before = held.Intensity.ToArray();
        var inputs = new MemoryInputs([("lab/held", held)]);
        using var work = new PackStore(folder.PathOf("work.pack"));

        await new SourceProcessor(inputs, work, new Settings()).ProcessAsync(new Source(inputs.Files), CancellationToken.None);
        Spectrum next = Read(fids[1]);

        Assert.NotEqual(before, next.Intensity.ToArray());
        Assert.Equal(before, held.Intensity.ToArray());
    }
}

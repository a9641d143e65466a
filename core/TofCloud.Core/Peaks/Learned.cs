using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks;

/// <summary>What was learned from a profile spectrum, or pinned by the settings.</summary>
/// <param name="Shape">The named shape that is nearest to the one used. Null without a peak.</param>
/// <param name="ResolvingPower">The median over the peaks of m/z over width. NaN without a peak.</param>
internal sealed record Learned(BaselineMethod Baseline, LineShapeName? Shape, double ResolvingPower, SampleNoise Noise) : IStorable<Learned>
{
    public static Learned Of(BaselineMethod baseline, ShapeLaw shape, Peak[] peaks, SampleNoise noise)
    {
        LineShapeName name = (shape.RisingTail > 0.5f, shape.FallingTail > 0.5f) switch
        {
            (false, false) => LineShapeName.Gaussian,
            (false, true) => LineShapeName.GaussianLorentzian,
            (true, false) => LineShapeName.LorentzianGaussian,
            (true, true) => LineShapeName.Lorentzian,
        };

        // Mass goes with the square of flight time.
        float[] powers = Array.ConvertAll(peaks, peak => (float)(double.IsNaN(peak.Mz) ? peak.TimeNs / 2 : peak.Mz) / peak.Fwhm);
        return new Learned(baseline, peaks.Length > 0 ? name : null, Robust.Median<float>(powers), noise);
    }

    public static Learned ReadFrom(BinaryReader reader) => new(
        (BaselineMethod)reader.ReadInt32(),
        reader.ReadInt32() is >= 0 and int shape ? (LineShapeName)shape : null,
        reader.ReadDouble(),
        reader.ReadValue<SampleNoise>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write((int)Baseline);
        writer.Write((int?)Shape ?? -1);
        writer.Write(ResolvingPower);
        writer.WriteValue(Noise);
    }
}

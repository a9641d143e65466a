namespace TofCloud.Core.Spectra;

/// <summary>
/// Hands the array of one spectrum's intensities on to the next that this thread reads. The spots of a plate are equally long,
/// and new arrays for them would be a quarter of all that a run allocates.
/// </summary>
internal static class SpareSamples
{
    [ThreadStatic]
    private static double[]? spare;

    /// <summary>Its values are undefined.</summary>
    public static double[] Take(int length)
    {
        (double[]? last, spare) = (spare, null);
        return last?.Length == length ? last : GC.AllocateUninitializedArray<double>(length);
    }

    /// <summary>Only for a spectrum that nothing will look at again.</summary>
    public static void TakeBack(Spectrum spectrum) => spare = spectrum.OwnSamples;
}

namespace TofCloud.Pipeline.Configuration;

internal static class Versions
{
    /// <summary>The layout of what a run publishes: its tables, run.json and model.json.</summary>
    public const int Format = 1;

    public static string Product { get; } = typeof(Versions).Assembly.GetName().Version!.ToString(3);

    /// <summary>
    /// Changes with any of the pipeline's code, and so with the layout of what a run's steps leave for each other.
    /// Builds are deterministic, so module ids serve.
    /// </summary>
    public static string Build { get; } = string.Concat(
        typeof(Core.Spectra.Spectrum).Module.ModuleVersionId.ToString("N")[..8],
        typeof(Formats.SpectrumFile).Module.ModuleVersionId.ToString("N")[..8],
        typeof(Versions).Module.ModuleVersionId.ToString("N")[..8]);

    /// <exception cref="InvalidDataException">A later release wrote it.</exception>
    public static void RequireKnownFormat(int format, string what)
    {
        if (format > Format)
        {
            throw new InvalidDataException(
                $"{what} has format version {format}, but TofCloud {Product} reads only up to {Format}. Install a newer TofCloud.");
        }
    }
}

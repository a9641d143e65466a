using System.Globalization;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Cli.Inspection;

/// <summary>Serves <c>inspect --plot</c>: keeps the first wanted spectrum as the file streams by, and draws it at the end.</summary>
internal sealed class PlotRequest
{
    // A run learns the width of MS/MS peaks from the start of the file too, and within these bounds.
    private const int MostLearnedSpectra = 200;
    private const int MostLearnedPoints = 1_000_000;

    private readonly string outPath;
    private readonly List<Spectrum> fragmentSpectra = [];
    private long fragmentPoints;
    private ReadSpectrum? chosen;
    private int candidates;

    /// <exception cref="WrongCallException">The name is not that of a page, so it could be a raw file's.</exception>
    public PlotRequest(string outPath)
    {
        bool isPage = Path.GetExtension(outPath).ToLowerInvariant() is ".html" or ".htm" && !Directory.Exists(outPath);
        this.outPath = isPage ? Path.GetFullPath(outPath) : throw new WrongCallException(
            $"--plot writes a web page, but '{outPath}' is not the name of one. "
            + "Give a file name that ends in .html; the page can save its chart as SVG.");
    }

    public void Offer(ReadItem item, bool isWanted)
    {
        if (item is not ReadSpectrum { Spectrum.Length: > 0 } read)
        {
            return;
        }

        if (isWanted)
        {
            chosen ??= read;
            candidates++;
        }

        if (read.Spectrum.Info.MsLevel > 1 && fragmentSpectra.Count < MostLearnedSpectra && fragmentPoints < MostLearnedPoints)
        {
            fragmentSpectra.Add(read.Spectrum);
            fragmentPoints += read.Spectrum.Length;
        }
    }

    /// <returns>False when there was nothing to draw.</returns>
    public async Task<bool> WriteAsync(Settings settings, SpectrumStage? stage, TextWriter error, CancellationToken cancellation)
    {
        if (chosen is null)
        {
            error.WriteLine("error: no spectrum with any points was read, so nothing was drawn.");
            return false;
        }

        static string TextOf(object? value) => string.Format(CultureInfo.InvariantCulture, value is double ? "{0:0.######}" : "{0}", value);
        IEnumerable<(string, string)> facts = SpectrumFacts.Of(chosen.Spectrum)
            .Where(fact => fact.Value is not null)
            .Select(fact => (fact.Name, TextOf(fact.Value)));
        byte[] page = SpectrumPlot.Render(
            chosen.Path, chosen.Spectrum, FragmentPrior.Learn(null, fragmentSpectra, settings), settings, facts, stage);
        await new FolderStore(Path.GetDirectoryName(outPath)!).WriteAsync(Path.GetFileName(outPath), page, cancellation);
        string others = candidates > 1 ? $" It is the first of {candidates} spectra; choose another with --spectrum." : "";
        error.WriteLine(TerminalText.Printable($"Drew {chosen.Path} in {outPath}.{others}"));
        return true;
    }
}

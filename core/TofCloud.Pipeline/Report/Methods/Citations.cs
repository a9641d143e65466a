namespace TofCloud.Pipeline.Report.Methods;

/// <summary>Numbers the papers in the order in which a text cites them.</summary>
internal sealed class Citations
{
    public const string Conditioning =
        "Malyarenko DI, Cooke WE, Adam B-L, et al. "
        + "Enhancement of sensitivity and resolution of surface-enhanced laser desorption/ionization "
        + "time-of-flight mass spectrometric records for serum peptides using time-series analysis techniques. Clin Chem 2005;51:65–74.";

    public const string Resampling =
        "Malyarenko DI, Cooke WE, Tracy ER, et al. "
        + "Resampling and deconvolution of linear time-of-flight records for enhanced protein profiling. "
        + "Rapid Commun Mass Spectrom 2006;20:1670–1678.";

    public const string Alignment =
        "Tracy MB, Chen H, Weaver DM, et al. "
        + "Precision enhancement of MALDI-TOF-MS using high resolution peak detection and label-free alignment. "
        + "Proteomics 2008;8:1530–1538.";

    public const string Stacking = "Breiman L. Stacked regressions. Mach Learn 1996;24:49–64.";

    public const string Ionization =
        "Malyarenko DI, Cooke WE, Bunai CL, Manos DM. Automated assignment of ionization states in broad-mass matrix-assisted laser "
        + "desorption/ionization spectra of protein mixtures. Rapid Commun Mass Spectrom 2010;24:138–146.";

    // The manuscript names neither authors nor a journal.
    public const string Centroiding =
        "A simple centroiding and deisotoping algorithm optimized for the analysis of MSMS spectra of post-translationally modified "
        + "peptides. Manuscript.";

    public const string Averagine =
        "Senko MW, Beu SC, McLafferty FW. "
        + "Determination of monoisotopic masses and ion populations for large biomolecules from resolved isotopic "
        + "distributions. J Am Soc Mass Spectrom 1995;6:229–233.";

    public const string Snip =
        "Ryan CG, Clayton E, Griffin WL, Sie SH, Cousens DR. "
        + "SNIP, a statistics-sensitive background treatment for the quantitative analysis of "
        + "PIXE spectra in geoscience applications. Nucl Instrum Methods B 1988;34:396–402.";

    public const string Quotients =
        "Dieterle F, Ross A, Schlotterbeck G, Senn H. "
        + "Probabilistic quotient normalization as robust method to account for dilution of complex "
        + "biological mixtures. Application in 1H NMR metabonomics. Anal Chem 2006;78:4281–4290.";

    public const string ComBat =
        "Johnson WE, Li C, Rabinovic A. Adjusting batch effects in microarray expression data using empirical Bayes methods. "
        + "Biostatistics 2007;8:118–127.";

    public const string Moderation =
        "Smyth GK. Linear models and empirical Bayes methods for assessing differential expression in microarray experiments. "
        + "Stat Appl Genet Mol Biol 2004;3:3.";

    public const string Driams =
        "Weis C, Cuénod A, Rieck B, et al. "
        + "Direct antimicrobial resistance prediction from clinical MALDI-TOF mass spectra using machine learning. "
        + "Nat Med 2022;28:164–174.";

    private readonly List<string> cited = [];

    public IReadOnlyList<string> Cited => cited;

    /// <returns>The mark that stands in the text, such as <c>[2]</c>.</returns>
    public string Mark(string paper)
    {
        if (!cited.Contains(paper))
        {
            cited.Add(paper);
        }

        return $"[{cited.IndexOf(paper) + 1}]";
    }
}

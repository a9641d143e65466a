using System.Text.Json.Serialization;
using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Configuration;

/// <summary>One of the papers that TofCloud implements, for <see cref="Settings.WithPaper"/>.</summary>
[JsonConverter(typeof(TextJsonConverter<Paper>))]
public readonly record struct Paper : ITextValue<Paper>
{
    // The settings that make up each chain. Steps of which a paper says nothing keep their defaults.
    private static readonly (string Name, string Chain)[] Known =
    [
        ("2004", """
            { "signal": { "baseline": { "method": "charge_accumulation" }, "filter": "moving_average" } }
            """),
        ("2006", """
            { "signal": { "baseline": { "method": "charge_accumulation" }, "line_shape": "gaussian_lorentzian", "filter": "nonlinear" } }
            """),

        // The paper states no threshold. It weighs all landmarks alike, so peaks at the limit of detection would rule the fit.
        ("2008", """
            {
              "signal": {
                "baseline": { "method": "charge_accumulation" }, "noise": { "statistics": "poisson" },
                "line_shape": "gaussian", "fit": "sliding_window", "recover_split": false, "minimum_snr": 5
              },
              "alignment": { "method": "tracy2008" },
              "features": { "min_share": 0.8 }
            }
            """),
        ("2010", """
            { "signal": { "baseline": { "method": "gaussian" }, "filter": "optimal_linear" }, "ionization": { "method": "paper" } }
            """),
        ("msms", """
            {
              "fragments": {
                "centroiding": "published", "deisotoping": "case_wise", "width_ppm": 119, "width_da": 0.00563, "maximum_charge": 3
              }
            }
            """),
    ];

    private readonly int index;

    private Paper(int index) => this.index = index;

    /// <summary>Malyarenko et al. 2004: the baseline of accumulated charge, and the rescaled moving average.</summary>
    public static Paper Conditioning2004 => new(0);

    /// <summary>Malyarenko et al. 2006: resampling and deconvolution.</summary>
    public static Paper Resampling2006 => new(1);

    /// <summary>Tracy et al. 2008: peaks by maximum likelihood, and alignment without labels.</summary>
    public static Paper Alignment2008 => new(2);

    /// <summary>Malyarenko et al. 2010: charge states and multimers.</summary>
    public static Paper Ionization2010 => new(3);

    /// <summary>Recursive centroiding and case-wise deisotoping of MS/MS spectra.</summary>
    public static Paper Msms => new(4);

    internal static IEnumerable<string> Names => Known.Select(paper => paper.Name);

    /// <summary>Its settings, as a settings file would give them.</summary>
    internal string Chain => Known[index].Chain;

    /// <summary>Reads 2004, 2006, 2008, 2010 or msms.</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static Paper Parse(string text) =>
        Array.FindIndex(Known, paper => paper.Name.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int found
            ? new Paper(found)
            : throw new FormatException($"There is no paper '{text}'. Use one of {string.Join(", ", Names)}.");

    /// <summary>The name that <see cref="Parse"/> reads.</summary>
    public override string ToString() => Known[index].Name;
}

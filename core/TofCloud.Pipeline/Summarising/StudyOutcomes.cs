using System.Text.Json.Serialization;
using TofCloud.Core.Studies.Pooling;

namespace TofCloud.Pipeline.Summarising;

/// <param name="Check">Null without two laboratories.</param>
/// <param name="SharedSamples">How many samples were taken to be the same material in several laboratories, by their names.</param>
/// <param name="Confounding">A warning for each sheet column that goes with the laboratory, the plate or the day.</param>
internal sealed record PoolingOutcome(PoolingCheck? Check, int SharedSamples, IReadOnlyList<string> Confounding);

/// <param name="Differing">The features with a q value below 0.05.</param>
internal sealed record ContrastCount(string Name, int Tested, int Differing);

/// <param name="Contrasts">None when the comparison was refused.</param>
internal sealed record ComparisonOutcome(string Column, int Samples, IReadOnlyList<ContrastCount> Contrasts, IReadOnlyList<string> Warnings)
{
    private const int MostNamed = 3;

    [JsonIgnore]
    public string Sentence => Contrasts switch
    {
        [] => $"The comparison of {Column} was refused.",
        [var only] => $"{only.Differing} of {only.Tested} features differ ({only.Name}; {Samples} samples, q < 0.05).",
        _ => $"Features that differ (q < 0.05, {Samples} samples): "
            + string.Join(", ", Contrasts.Take(MostNamed).Select(contrast => $"{contrast.Differing} in {contrast.Name}"))
            + (Contrasts.Count > MostNamed ? $"; the comparison table has all {Contrasts.Count} contrasts." : "."),
    };
}
